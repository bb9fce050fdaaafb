// A create may store its record as another kind than the spec says. Its own read then answers 404, and its own delete
// does nothing. The clean-ups of the other kinds look for such a stray, and delete it if they find its marks.
import type { TrackedRecord } from '../../model/index.js';
import type { State, Stray } from '../state.js';
import type { PrepareOptions } from '../types.js';
import type { RecordContext } from './context.js';
import { showsMark } from './marks.js';
import { fillUrl } from './reader.js';
import { track } from './tracking.js';

/** A shorter id, such as a number, may also be that of a stranger's record of another kind. */
const UNIQUE_ID_LENGTH = 16;

export function noteStray(state: State, record: TrackedRecord): void {
  const [key, ...others] = Object.values(record.identity);
  const isUnique = typeof key === 'string' && key.length >= UNIQUE_ID_LENGTH && others.length === 0;
  const isKnown = state.strays?.some((stray) => stray.key === key);
  if (!isUnique || isKnown || !record.marks?.length) return;
  state.strays = [...(state.strays ?? []), { key, record, lookedIn: [record.resource] }];
}

/** The next stray that this clean-up has to look for. */
export function nextStray(
  { strays = [] }: State,
  { cleans = '', soleKey, read, madeBy }: PrepareOptions,
): Stray | undefined {
  if (soleKey === undefined || read === undefined || madeBy) return undefined;
  return strays.find(({ lookedIn }) => !lookedIn.includes(cleans));
}

/** The stray's key must be the value of the clean-up's `soleKey`. */
export function lookForStray(context: RecordContext, stray: Stray, done: () => void): void {
  const { state, step, reader, values } = context;
  const { cleans: resource = '', soleKey = '', operation: remover } = step;
  const { key, record } = stray;
  stray.lookedIn.push(resource);
  const address = fillUrl(step.read, values([]));
  if (address === undefined) return done();
  reader.get(address, (reply) => {
    if (reply?.status === 200 && showsMark(reply.json, record.marks ?? [])) {
      state.strays = state.strays?.filter((other) => other !== stray);
      const found = { resource, remover, address, identity: { [soleKey]: key }, seen: true };
      track(context, { ...record, ...found, versions: undefined, reason: undefined, undeletable: undefined });
    }
    done();
  });
}
