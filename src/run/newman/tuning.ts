// Quick ways for what Newman does hundreds of times in each request. Each gives what the original gives.
import { cached } from '../../core/index.js';

type ByPath = (object: unknown, path: unknown, fallback?: unknown) => unknown;
type Lodash = ((value: unknown) => unknown) & { has: ByPath; get: ByPath };
type Constructor = (this: object, definition?: { info?: object }) => void;

/** Newman yields seven times in each request with a timer of 0 ms, for which Node would wait 1 ms. */
export function startSoon(callback: (...args: unknown[]) => void, ms: number, ...args: unknown[]): unknown {
  return ms === 0 ? setImmediate(callback, ...args) : setTimeout(callback, ms, ...args);
}

const tuned = new WeakMap<object, object>();

/** What Newman's files get for a module that they require by this name. */
export function tune(name: string, exports: object): object {
  if (name === 'lodash') return cached(tuned, exports, () => withQuickKeys(exports as Lodash));
  if (name.endsWith('/property-base')) return cached(tuned, exports, () => withQuickBase(exports as never));
  return exports;
}

/** lodash reads each key as a path. */
function withQuickKeys(lodash: Lodash): Lodash {
  const isName = (path: unknown): path is string => typeof path === 'string' && /^[a-z_]\w*$/i.test(path);
  const has: ByPath = (object, path) =>
    isName(path) ? object !== undefined && object !== null && Object.hasOwn(object, path) : lodash.has(object, path);
  const get: ByPath = (object, path, fallback) => {
    if (!isName(path)) return lodash.get(object, path, fallback);
    const value = (object as Record<string, unknown> | undefined)?.[path];
    return value === undefined ? fallback : value;
  };
  function wrap(value: unknown): unknown {
    return lodash(value);
  }
  return Object.assign(wrap, lodash, { has, get });
}

/** The base class of every header, URL and request does nothing but gather the fields whose names begin with `_`. */
function withQuickBase({ PropertyBase: gather }: { PropertyBase: Constructor }): object {
  const PropertyBase: Constructor = function (definition) {
    for (const key in definition?.info || definition) {
      if (key.startsWith('_')) return gather.call(this, definition);
    }
  };
  return { PropertyBase: Object.assign(PropertyBase, gather, { prototype: gather.prototype }) };
}
