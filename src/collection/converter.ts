// openapi-to-postmanv2, without the cost of loading what a skeleton does not need.
import Module, { createRequire } from 'node:module';
import type { Item } from './types.js';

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

/** The converter requires everything at its top. For that one synchronous moment, its rarely used parts are put off. */
function loadConverter(): Convert {
  const { require: original } = Module.prototype;
  Module.prototype.require = function (this: Module, name: string): unknown {
    const load = (): object => original.call(this, name) as object;
    return RARELY_USED.test(name) && this.filename.includes('openapi-to-postmanv2') ? onFirstUse(load) : load();
  };
  try {
    return (createRequire(import.meta.url)('openapi-to-postmanv2') as { convertV2: Convert }).convertV2;
  } finally {
    Module.prototype.require = original;
  }
}

function onFirstUse(load: () => object): unknown {
  return new Proxy(function () {}, {
    get: (_, key) => Reflect.get(load(), key),
    apply: (_, self, args) => Reflect.apply(load() as () => unknown, self, args),
    construct: (_, args) => Reflect.construct(load() as new () => object, args),
  });
}
