import { cached, isVariable, lastLiteral, segmentsOf } from '../../core/index.js';
import { isWrite } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { ID_WORDS, KEY_WORDS, wordsOf } from './words.js';

/** Segments as one string that does not depend on what the variables are called. */
export function routePattern(segments: string[]): string {
  return segments.map((segment) => (isVariable(segment) ? '{}' : segment)).join('/');
}

export function sharedLength(one: string[], other: string[]): number {
  const differs = one.findIndex((segment, index) =>
    isVariable(segment) ? !isVariable(other[index]) : segment !== other[index],
  );
  return differs === -1 ? one.length : differs;
}

/** `/users/name/{name}` and `/users/by-email/{email}` address the records of `/users`. Gives those segments. */
export function lookedUpIn(segments: string[]): string[] | undefined {
  const [collection = '', way = '', key = ''] = segments.slice(-3);
  if (!isVariable(key) || isVariable(way) || isVariable(collection)) return undefined;
  const [first = '', ...rest] = wordsOf(way);
  const namesKey = rest.length === 0 && [...ID_WORDS, ...KEY_WORDS].includes(first) && wordsOf(key).at(-1) === first;
  return namesKey || (first === 'by' && rest.length > 0) ? segments.slice(0, -2) : undefined;
}

export function isRead(operation: Operation): boolean {
  return !isWrite(operation);
}

/** An operation, or a request that the user wrote. */
type Worded = Pick<Operation, 'path' | 'id' | 'summary'>;

/** The words that say what an operation does: those of its last fixed segment, and the first of its id and summary. */
function verbsOf({ path, id, summary }: Worded): string[] {
  const firstWords = [id?.replace(/.*[./]/, ''), summary].flatMap((text) => wordsOf(text ?? '').slice(0, 1));
  return [...wordsOf(lastLiteral(segmentsOf(path))), ...firstWords];
}

const knownVerbs = new WeakMap<Worded, string[]>();

export const says = (verbs: string): ((operation: Worded) => boolean) => {
  const known = new Set(verbs.split(' '));
  return (operation) => cached(knownVerbs, operation, () => verbsOf(operation)).some((verb) => known.has(verb));
};

export const saysCreate = says('create add new register upload insert');
export const saysLookUp = says('search find query lookup count list get fetch validate check preview filter');
export const saysDelete = says('delete remove destroy erase');
export const saysUpdate = says('update edit modify replace set overwrite');
export const saysCopy = says('copy copies clone clones duplicate duplicates fork forks');
export const saysAct = says(
  'cancel refund approve reject merge move transfer archive close ban block suspend disable deactivate assign resolve',
);
export const saysMove = says('rename transfer');
export const saysEndSession = says('logout signout logoff shutdown halt restart reboot kill terminate');
export const saysWipe = says('reset purge wipe flush truncate drop clear empty prune revoke rotate restore rollback');

export function isDestructive(operation: Operation): boolean {
  if (isRead(operation)) return false;
  return operation.method === 'DELETE' || [saysDelete, saysWipe, saysEndSession].some((saysIt) => saysIt(operation));
}
