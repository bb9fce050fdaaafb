// The search for the options of a create that make a server take the requests which depend on its record.
import { halvesOf } from '../changes.js';
import type { Knowledge } from '../knowledge.js';
import type { Observation } from '../observation.js';
import { optionSets } from '../propose/index.js';
import type { Change } from '../types.js';
import type { Search, Steps } from './rounds.js';
import { type Verdict, shrink } from './shrink.js';

/** Of those that an option helps, this many are enough to tell which option it is. */
const MAX_WITNESSES = 3;

/** `refused` are the operations that depend on the create, and whose refusals point at no value of their own. */
export function* searchOptions(operation: string, refused: string[], knowledge: Knowledge): Search {
  const before = new Map(refused.map((one) => [one, knowledge.latest(one) as Observation]));
  const complaints = [...before.values()].map(({ refusal }) => refusal?.message.text).join(' ; ');
  const sets = optionSets(knowledge.subjectOf(operation), knowledge.latest(operation) as Observation, complaints);
  const earlier = knowledge.earlier.get(operation);
  const queue = earlier ? [earlier, ...sets] : sets;

  function* send(changes: Change[], wanted: string[]): Steps<Map<string, Observation> | undefined> {
    const witnesses = wanted.filter((one) => knowledge.hasTries(one) && !knowledge.hindered.has(one));
    if (witnesses.length === 0 || !knowledge.spendTry(operation)) return undefined;
    const seen = yield { operation, changes, witnesses };
    for (const one of witnesses) if (seen.get(one)?.result.request) knowledge.spendTry(one);
    return seen;
  }
  const acceptedIn = (seen: Map<string, Observation> | undefined, some: string[]): string[] =>
    some.filter((one) => seen?.get(one)?.outcome === 'accepted');

  let open = refused;
  for (let changes = queue.shift(); changes; changes = queue.shift()) {
    // Half of an operation's tries are kept for its own request.
    const seen = yield* send(
      changes,
      open.filter((one) => knowledge.hasTries(one, 0.5)),
    );
    if (!seen) return undefined;
    const helped = acceptedIn(seen, open);
    if (helped.length === 0) {
      // One option of the set may have hidden what another does.
      const isOther = (one: string): boolean => {
        const now = seen.get(one);
        return now?.outcome === 'refused' && now.refusal?.signature !== before.get(one)?.refusal?.signature;
      };
      const hasEffect = seen.get(operation)?.outcome === 'refused' || open.some(isOther);
      if (hasEffect && changes.length > 1) queue.unshift(...halvesOf(changes));
      continue;
    }

    // Some may have been refused only because another request of the run was in their way.
    const control = yield* send([], helped);
    const gains = helped.filter((one) => control?.get(one)?.outcome === 'refused');
    for (const one of acceptedIn(control, helped)) knowledge.hindered.add(one);
    open = open.filter((one) => !helped.includes(one));
    if (gains.length === 0) continue;

    const witnesses = byDistinctRefusal(gains, before).slice(0, MAX_WITNESSES);
    const attempt = function* (some: Change[]): Steps<Verdict> {
      const tried = yield* send(some, witnesses);
      const stillRefused = witnesses.find((one) => tried?.get(one)?.outcome !== 'accepted');
      return stillRefused === undefined ? { works: true } : { works: false, refused: tried?.get(stillRefused) };
    };
    const smallest = yield* shrink(changes, attempt, control?.get(witnesses[0] as string));
    const explained = smallest.map(({ change, without }) => ({
      ...change,
      said: without?.refusal && `${without.refusal.said} (to ${without.operation})`,
    }));
    return { operation, changes: explained, gains };
  }
  return undefined;
}

/** One for each kind of refusal, since each kind may need another option. */
function byDistinctRefusal(operations: string[], observations: Map<string, Observation>): string[] {
  const kinds = operations.toReversed().map((one) => [observations.get(one)?.refusal?.signature, one] as const);
  const firsts = [...new Map(kinds).values()];
  return operations.filter((one) => firsts.includes(one));
}
