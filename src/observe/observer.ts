import type { Observation, Outline, Result } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import { type ReplyBody, readBody } from './body.js';
import { KeySorter, vocabularyOf } from './keys.js';
import { NewRecords } from './new-records.js';
import { Outliner } from './outline.js';

/** Call it with each result of one suite, in the order in which they came. Undefined for one without a reply. */
export type Observe = (result: Result) => Observation | undefined;

/** Without `api`, only the replies themselves can tell a map from a record, and a paged list from a whole one. */
export function createObserver(api?: Api): Observe {
  const operations = new Map(api?.operations.map((operation) => [operation.key, operation]));
  const schemas = api?.schemas ?? {};
  const vocabulary = vocabularyOf(schemas);
  const newRecords = new NewRecords();

  function outlineOf(result: Result, body: ReplyBody): Outline | undefined {
    try {
      return new Outliner(schemas, new KeySorter(vocabulary, result), body).outline();
    } catch (error) {
      // The body is nested too deeply for its schema to be followed.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  return (result) => {
    const operation = operations.get(result.operation?.key ?? '');
    const body = result.reply && readBody(result.reply, schemas, operation);
    const newRecord = newRecords.follow(result, body?.value, operation);
    return result.reply && { body: body && outlineOf(result, body), newRecord };
  };
}
