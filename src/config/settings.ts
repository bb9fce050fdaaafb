import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Host, InputError, didYouMean, toText } from '../core/index.js';
import { type ConfigFile, readConfigFile } from './config-file.js';
import { isUrl } from './download.js';
import { readEnvironmentFile } from './environment-file.js';
import { type Layer, addToLayer, givenLayer, variablesLayer } from './layer.js';
import { type Provenance, fromFolder, mergeLayers } from './merge.js';
import type { Given, Options, Values } from './option.js';
import { configOptions, suiteOptions } from './options.js';

export type Settings<T extends Options> = Values<T> &
  Provenance & {
    /** Its name under `apis` in waybill.yaml. */
    apiName?: string;
    /** The name of the chosen environment, or the name in its file. */
    environmentName?: string;
    /** Whether `overlay` was given for all of several APIs, and not for this one alone. */
    sharesOverlays?: boolean;
  };

const hasSource = (layer: Layer): boolean => ['spec', 'collection', 'tests'].some((name) => layer.has(name));

/**
 * The settings of each chosen API, or of the only one. What holds for a whole run is the same in all.
 * `given` beats a `WAYBILL_*` variable, which beats the environment, which beats the rest of waybill.yaml.
 */
export async function loadSettings<T extends Options>(
  options: T,
  given: Given<T>,
  host: Host,
): Promise<[Settings<T>, ...Settings<T>[]]> {
  const flags = givenLayer(options, given);
  const direct = [variablesLayer(options, host.env), flags];
  const readsWorkspace = options.workspace?.isSource === true;
  // The flag names collections, and so has the same effect on the other sources as --collection.
  if (readsWorkspace && flags.has('workspace') && !flags.has('collection')) {
    addToLayer(flags, options, 'collection', { raw: [], label: '--workspace' });
  }
  const { config } = mergeLayers({ config: configOptions.config }, direct, host.env);
  const file = await readConfigFile(config, host.cwd, options);
  const top: Layer = file?.layer() ?? new Map();

  const choices = { environment: configOptions.environment, api: suiteOptions.api };
  const choice = mergeLayers(choices, [top, ...direct], host.env);
  const folder = file && choice.placeOf('environment') ? dirname(file.name) : undefined;
  const environment = await chooseEnvironment(choice.environment, { file, folder, options, cwd: host.cwd });

  const namesSource = direct.some(hasSource);
  const namesApi = direct.some((layer) => layer.has('api'));
  const takesApis = 'api' in options && (namesApi || !namesSource);
  const [first, ...others] = takesApis ? chooseApis(choice.api, file) : [];

  function settingsOf(apiName?: string): Settings<T> {
    const own = file && apiName !== undefined ? [file.layer('apis', apiName)] : [];
    const [ofEnvironment = new Map(), ...ownInEnvironment] = environment.layers(apiName);
    const layers = [top, ...own, ofEnvironment, ...ownInEnvironment, ...direct];
    const ofOverlays = layers.findLast((layer) => layer.has('overlay'));
    const isOneOfMany = apiName !== undefined && (file?.apis.length ?? 0) > 1;
    const isShared = ofOverlays && isOneOfMany && ![...own, ...ownInEnvironment].includes(ofOverlays);
    // If there is another source, a workspace from a file or a variable is meant for `publish`, not to be run.
    const unused = readsWorkspace && layers.some(hasSource) && !flags.has('workspace') && { workspace: undefined };
    const values = { ...mergeLayers(options, layers, host.env), ...unused, ...(isShared && { sharesOverlays: true }) };
    return { ...values, apiName, environmentName: environment.name };
  }
  return [settingsOf(first), ...others.map(settingsOf)];
}

function chooseApis(wanted: string[] | undefined, file: ConfigFile | undefined): string[] {
  const known = file?.apis ?? [];
  const unknown = wanted?.find((name) => !known.includes(name));
  if (unknown === undefined) return wanted ?? known;
  const hint = known.length > 0 ? `${file?.name} has: ${known.join(', ')}.` : 'List it under "apis" in waybill.yaml.';
  throw new InputError({ code: 'unknown-api', message: `There is no API "${unknown}"`, hint });
}

async function chooseEnvironment(
  chosen: string | undefined,
  { file, folder, options, cwd }: { file?: ConfigFile; folder?: string; options: Options; cwd: string },
): Promise<{ name?: string; layers(api?: string): Layer[] }> {
  if (chosen === undefined) return { layers: () => [] };
  if (file?.environments.includes(chosen)) {
    const keys = ['environments', chosen];
    const layers = (api?: string): Layer[] =>
      api === undefined ? [file.layer(...keys)] : [file.layer(...keys), file.layer(...keys, 'apis', api)];
    return { name: chosen, layers };
  }

  const location = folder ? fromFolder(folder, chosen) : chosen;
  if (!isUrl(location) && !existsSync(resolve(cwd, location))) {
    const known = file?.environments ?? [];
    throw new InputError({
      code: 'unknown-environment',
      message: `"${chosen}" is neither a file nor an environment of ${file?.name ?? 'waybill.yaml'}`,
      hint: didYouMean(chosen, known) ?? (known.length > 0 ? `There are: ${known.join(', ')}.` : undefined),
    });
  }
  const { name, variables } = await readEnvironmentFile(location, cwd);
  const layer = variablesLayer(options, Object.fromEntries(variables.map(({ key, value }) => [key, toText(value)])));
  for (const { key, value, secret, place } of variables) {
    addToLayer(layer, options, 'envVar', { raw: { [key]: value }, label: key, place, secret });
  }
  return { name, layers: () => [layer] };
}
