// A `require` with a cache of its own, for CommonJS packages that load all their parts at the top.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';

interface PrivateOptions {
  /** Their files are loaded anew. What they require of other packages comes from Node's own loader. */
  packages: string[];
  /** What their files require under these names is loaded at its first use. */
  putOff: string[];
  /** What their files get in place of the globals of these names. */
  globals: Record<string, unknown>;
  /** What their files get for the module that they require under a name. */
  adapt(name: string, exports: object): object;
}

/** Takes the path of a file. */
export type PrivateRequire = <Exports>(filename: string) => Exports;

const PACKAGE_OF_SCRIPT = /.*[\\/]node_modules[\\/]([^\\/]+)[\\/].*\.js$/;

export function createPrivateRequire({ packages, putOff, globals, adapt }: PrivateOptions): PrivateRequire {
  const modules = new Map<string, { exports: unknown }>();
  let depth = 0;

  function load(filename: string): unknown {
    const known = modules.get(filename);
    if (known) return known.exports;
    const module = { exports: {} };
    modules.set(filename, module);
    const given = { ...globals, module, exports: module.exports, require: requireFrom(filename) };
    const scope = { ...given, __filename: filename, __dirname: dirname(filename) };
    const run = compileFunction(readFileSync(filename, 'utf8'), Object.keys(scope), { filename });
    depth += 1;
    try {
      run.apply(module.exports, Object.values(scope));
    } finally {
      depth -= 1;
    }
    return module.exports;
  }

  function requireFrom(filename: string): (name: string) => unknown {
    const require = createRequire(filename);
    function requireNow(name: string): unknown {
      const path = require.resolve(name);
      const isPrivate = packages.includes(PACKAGE_OF_SCRIPT.exec(path)?.[1] ?? '');
      return adapt(name, isPrivate ? load(path) : require(path));
    }
    return (name) => (putOff.includes(name) ? standIn(() => requireNow(name)) : requireNow(name));
  }

  /** A file that is loading may pick a function out of it, as in `const { parse } = require(…)`. That is no use yet. */
  function standIn(find: () => unknown): unknown {
    let found: object | undefined;
    const real = (): never => (found ??= find() as object) as never;
    return new Proxy(function () {}, {
      get: (_, key) => (depth > 0 && !found ? standIn(() => real()[key]) : real()[key]),
      apply: (_, self, args) => Reflect.apply(real(), self, args),
      construct: (_, args) => Reflect.construct(real(), args),
    });
  }

  return load as PrivateRequire;
}
