import { mkdir, realpath } from 'node:fs/promises';
import { dirname, extname, resolve, sep } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { type Collection, requestsOf } from '../collection/index.js';
import { CONFIG_FILES, type Settings, type buildOptions, checkWritable, writing } from '../config/index.js';
import { type Diagnostic, type Host, InputError, printWarnings, stringifyJson } from '../core/index.js';
import { writtenCredentials } from '../overrides/index.js';
import { commandWarnings, stepsOf, uploadWarnings } from '../plan/index.js';
import { BASE_URL_VARIABLE } from '../runtime/index.js';
import { inputsOf, prepareSuites, refuseUnplannedSafety } from './suites/index.js';

export interface BuiltCollection {
  /** Its name under `apis`, or else the collection's own. */
  name: string;
  collection: Collection;
  /** Where it was written, if `out` is set. */
  file?: string;
  requests: number;
  /** How many of them a run will skip. */
  skipped: number;
  /** The variables that a run must supply. */
  inputs: string[];
  /** Those of `inputs` that the overrides or the settings have, and that were kept out of the collection as secrets. */
  withheld: string[];
  warnings: Diagnostic[];
}

type BuildSettings = Settings<typeof buildOptions>;

/** Builds every collection before it writes any, so that bad input leaves all earlier ones as they were. */
export async function buildCollections(apis: BuildSettings[], host: Host): Promise<BuiltCollection[]> {
  refuseUnplannedSafety(apis, 'Pass it to `waybill run`, or build from the spec.');
  await checkOutputs(apis, host.cwd);
  const built: BuiltCollection[] = [];
  for (const settings of apis) {
    for (const suite of await prepareSuites(settings, host.cwd, { env: host.env })) {
      const { name, collection, plan, withheld, runValues, skipped = 0 } = suite;
      const warnings = [
        ...suite.warnings,
        ...commandWarnings(plan),
        ...uploadWarnings(plan),
        ...writtenCredentials(suite.overrides),
      ];
      built.push({
        name,
        collection,
        file: settings.out,
        requests: requestsOf(collection).length,
        skipped: skipped + stepsOf(plan).filter(({ skip }) => skip !== undefined).length,
        inputs: [
          ...new Set([...inputsOf(suite).map((input) => input.name), ...Object.keys({ ...withheld, ...runValues })]),
        ],
        // Portman's base URL is kept out too, and is no secret.
        withheld: Object.keys(withheld).filter((variable) => variable !== BASE_URL_VARIABLE),
        warnings,
      });
      printWarnings(host.err, warnings);
    }
  }
  const crowded = built.find(({ file }, at) => file !== undefined && file === built[at + 1]?.file);
  if (crowded?.file !== undefined) throw severalInOne(crowded.file);
  for (const { file, collection } of built) {
    if (file === undefined) continue;
    const path = resolve(host.cwd, file);
    await writing(file, async () => {
      await mkdir(dirname(path), { recursive: true });
      await writeFileAtomic(path, `${stringifyJson(collection, 2)}\n`);
    });
  }
  return built;
}

async function checkOutputs(apis: BuildSettings[], cwd: string): Promise<void> {
  const identify = (file: string): Promise<string> => realpath(resolve(cwd, file)).catch(() => resolve(cwd, file));
  const read = apis.flatMap(
    ({
      config,
      environment,
      portmanConfig,
      portmanOptions,
      spec,
      overlay = [],
      tests = [],
      collection = [],
      overrides = [],
    }) => [
      ...(config === undefined ? CONFIG_FILES : [config]),
      // The name of an entry of waybill.yaml may be that of a folder too.
      extname(environment ?? '') ? environment : undefined,
      portmanConfig,
      portmanOptions,
      spec,
      ...overlay,
      ...tests,
      ...collection,
      ...overrides,
    ],
  );
  const inputs = await Promise.all(read.filter((file) => file !== undefined).map(identify));
  const outputs = new Set<string>();
  for (const { out } of apis) {
    if (out === undefined) continue;
    const path = await identify(out);
    const place = { file: out };
    if (inputs.some((input) => `${path}${sep}`.startsWith(`${input}${sep}`))) {
      throw new InputError({ code: 'output-clash', message: 'The build would overwrite its own input', place });
    }
    if (outputs.has(path)) throw severalInOne(out);
    outputs.add(path);
    await checkWritable(out, 'file', cwd);
  }
}

function severalInOne(file: string): InputError {
  const message = 'Several collections would go to this one file';
  const hint = 'Build one at a time, or give each API its own "out" in waybill.yaml.';
  return new InputError({ code: 'output-clash', message, place: { file }, hint });
}
