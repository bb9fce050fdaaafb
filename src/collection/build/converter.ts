// openapi-to-postmanv2, without the cost of loading what a skeleton does not need.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, sep } from 'node:path';
import { compileFunction } from 'node:vm';
import type { Item } from '../types.js';

type Converted = { result: boolean; reason?: string; output?: { data: { item: Item[] } }[] };
type Convert = (input: object, options: object, done: (error: unknown, converted?: Converted) => void) => void;

/** Its parts for Swagger 2, YAML, several files, validation and its older interface: over half of its loading time. */
const RARELY_USED =
  /^(swagger2openapi|oas-resolver-browser|(js-)?yaml|ajv.*|async|json-schema-merge-allof|neotraverse.*|\.\/(deref|bundle)(\.js)?)$/;

let convertV2: Convert | undefined;

export function convert(spec: object, options: object): Promise<{ item: Item[] }> {
  return new Promise((resolve, reject) => {
    convertV2 ??= loadConverter();
    convertV2({ type: 'json', data: spec }, options, (error, converted) => {
      const made = converted?.output?.[0]?.data;
      if (made) resolve(made);
      else reject(new Error(`openapi-to-postmanv2 failed: ${converted?.reason ?? String(error)}`, { cause: error }));
    });
  });
}

/**
 * The converter requires everything at its top. So its own files are loaded here, with a `require` of their own that
 * puts off the rarely used parts. Node's loader and its cache, which belong to the user's process, stay as they are.
 */
function loadConverter(): Convert {
  const { resolve } = createRequire(import.meta.url);
  const home = dirname(resolve('openapi-to-postmanv2/package.json')) + sep;
  const modules = new Map<string, { exports: object }>();

  function load(filename: string): object {
    const known = modules.get(filename);
    if (known) return known.exports;
    const module = { exports: {} };
    modules.set(filename, module);
    const require = createRequire(filename);
    function requireNow(name: string): object {
      const path = require.resolve(name);
      const isOwnCode = path.startsWith(home) && !path.includes('node_modules', home.length) && path.endsWith('.js');
      return isOwnCode ? load(path) : (require(path) as object);
    }
    const requireLazily = (name: string): unknown =>
      RARELY_USED.test(name) ? onFirstUse(() => requireNow(name)) : requireNow(name);
    const run = compileFunction(readFileSync(filename, 'utf8'), ['exports', 'require', 'module'], { filename });
    run.call(module.exports, module.exports, requireLazily, module);
    return module.exports;
  }
  return (load(resolve('openapi-to-postmanv2')) as { convertV2: Convert }).convertV2;
}

function onFirstUse(load: () => object): unknown {
  return new Proxy(function () {}, {
    get: (_, key) => Reflect.get(load(), key),
    apply: (_, self, args) => Reflect.apply(load() as () => unknown, self, args),
    construct: (_, args) => Reflect.construct(load() as new () => object, args),
  });
}
