import { type Json, stringifyJson } from '../../core/index.js';
import type { Diff } from '../types.js';

const VERSION = 1;

/** One change on each line: a schema that every operation uses makes a long one, and all together may exceed a string. */
export function* renderJson({ changes, ...head }: Diff): Generator<string> {
  yield `${stringifyJson({ version: VERSION, ...head } as unknown as Json).slice(0, -1)},"changes":[`;
  for (const [at, change] of changes.entries())
    yield `${at > 0 ? ',' : ''}\n${stringifyJson(change as unknown as Json)}`;
  yield '\n]}\n';
}
