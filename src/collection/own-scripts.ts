// Whether the scripts that waybill wrote into a collection still run, after somebody has edited it.
import { type Diagnostic, InputError, type Place, count } from '../core/index.js';
import { isBuilt, manifestOf, stepOf } from './manifest.js';
import type { Collection, Item, ScriptEvent } from './types.js';
import { requestsOf, scriptText } from './walk.js';

const NAMED = 3;

/** On a line that is no comment: comments hold the manifest, and text from the spec. */
const PREPARE_CALL = /^(?![ \t]*\/[/*]).*\bwaybill\s*\.\s*prepare\s*\(/m;
const JUDGE_CALL = /^(?![ \t]*\/[/*]).*\bwaybill\s*\.\s*judge\s*\(/m;

export function runsPrepare(event: ScriptEvent): boolean {
  return !event.disabled && event.listen === 'prerequest' && PREPARE_CALL.test(scriptText(event));
}

export function runsJudge(event: ScriptEvent): boolean {
  return !event.disabled && event.listen === 'test' && JUDGE_CALL.test(scriptText(event));
}

/** Whether a request of this collection should be judged by waybill, and is not. */
export function lacksJudge(item: Item, built: boolean): boolean {
  return !item.event?.some(runsJudge) && (built || stepOf(item) !== undefined);
}

export function unjudgedWarnings(items: Item[], place: Place, hint: string): Diagnostic[] {
  if (items.length === 0) return [];
  const named = items.slice(0, NAMED).map(({ name = '' }) => `"${name}"`);
  const more = items.length > NAMED ? ` and ${items.length - NAMED} more` : '';
  const message = `waybill's checks, captures and clean-up are off for ${count(items.length, 'request')}: ${named.join(', ')}${more}`;
  return [{ code: 'checks-removed', message, place, hint }];
}

/** For a collection that was read from `file`. Refuses one whose steps would leave unprepared, the unsafe ones too. */
export function checkOwnScripts(collection: Collection, file: string): Diagnostic[] {
  const requests = requestsOf(collection).map(({ item }) => item);
  if (requests.some(({ event }) => event?.some(runsPrepare)) && !holdsSharedCode(collection)) {
    throw new InputError({
      code: 'invalid-collection',
      message: "The requests need waybill's shared script, which was removed or disabled.",
      place: { file },
      hint: 'Undo the edit, or build the collection again.',
    });
  }
  const built = isBuilt(collection);
  const unjudged = requests.filter((item) => lacksJudge(item, built));
  return unjudgedWarnings(
    unjudged,
    { file },
    "Only a request with waybill's scripts has them. Build again to restore those.",
  );
}

/** The global that it defines outlives its folder, so it may stand anywhere. */
function holdsSharedCode({ event = [], item = [] }: Pick<Item, 'event' | 'item'>): boolean {
  return event.some((one) => !one.disabled && manifestOf(one)?.part === 'code') || item.some(holdsSharedCode);
}
