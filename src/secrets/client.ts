import { type Client, type ClientOptions, createHttpClient } from '../core/index.js';
import { masker } from './masker.js';

/** A client of a service, whose error messages never show one of `secrets`. */
export function createClient({ secrets, ...options }: ClientOptions & { secrets: readonly string[] }): Client {
  return createHttpClient(options, masker(secrets));
}
