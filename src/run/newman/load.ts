// Loads a copy of Newman that is waybill's alone, so that it can be tuned. Node's loader and its cache, which belong to
// the user's process, stay as they are.
import { createRequire } from 'node:module';
import type Newman from 'newman';
import type { LiveTransfer, Sandbox } from './internals.js';
import { type PrivateRequire, createPrivateRequire } from './private-require.js';
import { startSoon, tune } from './tuning.js';

const PACKAGES = ['newman', 'postman-runtime', 'postman-collection', 'postman-request', 'postman-sandbox'];

/** Few runs need any of these, and they are two thirds of the time that Newman takes to load. */
const RARELY_USED = [
  ['postman-sandbox', '@faker-js/faker/locale/en'],
  // For an `auth` block, a proxy or an upload.
  ['jose', 'node-forge', 'httpntlm', 'node-oauth1', 'aws4', 'http-signature', 'socks-proxy-agent', 'stream-length'],
  // For parts of Newman that waybill leaves out.
  ['cli', 'json', 'junit', 'progress', 'emojitrain'].map((name) => `../reporters/${name}`),
  ['postman-collection-transformer', 'handlebars', 'har-validator', 'chardet', 'csv-parse', 'semver', 'qs'],
].flat();

interface Loaded {
  newman: typeof Newman;
  /** The class of the requests that Newman sends. */
  Transfer: { prototype: LiveTransfer };
  createSandbox(options: { timeout: number }, done: (error: Error | null, sandbox: Sandbox) => void): void;
}

let loaded: Loaded | undefined;

export function loadNewman(): Loaded {
  loaded ??= load(
    createPrivateRequire({ packages: PACKAGES, putOff: RARELY_USED, globals: { setTimeout: startSoon }, adapt: tune }),
  );
  return loaded;
}

function load(require: PrivateRequire): Loaded {
  const newman = createRequire(import.meta.url).resolve('newman');
  // Other copies of the runtime's packages may be installed beside those that it uses.
  const { resolve } = createRequire(createRequire(newman).resolve('postman-runtime'));
  const sandbox = (): { createContext: Loaded['createSandbox'] } => require(resolve('postman-sandbox'));
  return {
    newman: require(newman),
    Transfer: require<{ Request: Loaded['Transfer'] }>(resolve('postman-request')).Request,
    createSandbox: (options, done) => sandbox().createContext(options, done),
  };
}
