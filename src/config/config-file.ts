import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import schema from '#schemas/config.schema.json' with { type: 'json' };
import {
  type Diagnostic,
  InputError,
  type JsonObject,
  type Keys,
  didYouMean,
  isObject,
  valueAt,
} from '../core/index.js';
import { asTyped, checkSource } from './check.js';
import { type Layer, addToLayer } from './layer.js';
import type { Options } from './option.js';
import { type Source, parseSource } from './source/index.js';
import { readText } from './text.js';

export const CONFIG_FILES = ['waybill.yaml', 'waybill.yml', 'waybill.json'];

export interface ConfigFile {
  name: string;
  apis: string[];
  environments: string[];
  /** The settings under these keys: none for the top, `['environments', 'staging']` and so on. */
  layer(...keys: string[]): Layer;
}

// The schema knows the keys of every command, loaded or not. Values are left to the options' kinds, which check them
// once `${NAME}` is filled in, and never quote them.
const KEYS_ONLY = {
  ...schema,
  definitions: {
    ...Object.fromEntries(Object.keys(schema.definitions).map((name) => [name, {}])),
    apis: schema.definitions.apis,
  },
};

/** The file that the user named, or else the one in `cwd`, if there is any. */
export async function readConfigFile(
  named: string | undefined,
  cwd: string,
  options: Options,
): Promise<ConfigFile | undefined> {
  const name = named ?? findConfigFile(cwd);
  if (name === undefined) return undefined;
  const source = parseSource(name, await readText(name, cwd));
  const problems = [...(await checkSource(source, KEYS_ONLY)), ...undeclaredApis(source)];
  if (problems.length > 0) throw new InputError(...problems);

  return {
    name,
    apis: Object.keys(mapAt(source, ['apis'])),
    environments: Object.keys(mapAt(source, ['environments'])),
    layer(...section) {
      const layer: Layer = new Map();
      for (const [key, value] of Object.entries(mapAt(source, section))) {
        const option = key === 'variables' ? 'envVar' : key;
        if (value === null || !Object.hasOwn(options, option)) continue;
        // The key is another command's option of the same name, as `out` is for `build`.
        if (options[option]?.scope === 'none') continue;
        const keys = [...section, key];
        const raw = asTyped(source, keys, (typed) => /\d/.test(typed));
        const written = { raw, label: key, place: source.placeOf(keys), folder: dirname(name) };
        addToLayer(layer, options, option, written, (entry) =>
          source.placeOf([...keys, ...(valueAt(value, [entry]) === undefined ? entry.split('.') : [entry])]),
        );
      }
      return layer;
    },
  };
}

function findConfigFile(cwd: string): string | undefined {
  const found = CONFIG_FILES.filter((name) => existsSync(resolve(cwd, name)));
  if (found.length <= 1) return found[0];
  const message = `${found.join(' and ')} are both here`;
  throw new InputError({ code: 'config-ambiguous', message, hint: 'Remove one, or choose with --config.' });
}

function mapAt(source: Source, keys: Keys): JsonObject {
  const value = valueAt(source.value, keys);
  return isObject(value) ? value : {};
}

/** An environment may only refine the APIs that the top of the file declares. */
function undeclaredApis(source: Source): Diagnostic[] {
  const declared = Object.keys(mapAt(source, ['apis']));
  return Object.keys(mapAt(source, ['environments'])).flatMap((environment) => {
    const keys = ['environments', environment, 'apis'];
    return Object.keys(mapAt(source, keys))
      .filter((name) => !declared.includes(name))
      .map((name) => ({
        code: 'unknown-api',
        message: `There is no API "${name}"`,
        place: source.placeOf([...keys, name]),
        hint: didYouMean(name, declared) ?? 'Declare it under "apis" at the top of the file.',
      }));
  });
}
