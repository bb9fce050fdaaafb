// The search for the changes that make a server take one operation's request.
import { namesIn, stringifyJson } from '../../core/index.js';
import { valueIn } from '../../plan/index.js';
import { combine, idOf, isRemoval } from '../changes.js';
import { withDrift } from '../drift.js';
import type { Knowledge } from '../knowledge.js';
import type { Observation } from '../observation.js';
import { type Candidate, MAX_HINTED_COST, propose } from '../propose/index.js';
import type { Change } from '../types.js';
import type { Search, Steps } from './rounds.js';
import { type Verdict, shrink } from './shrink.js';

const UNSENT = 'the request lacks a value, and is not sent';

interface Try extends Candidate {
  /** How many refusals were overcome on the way to it. */
  depth: number;
}

/** `reserve` is the share of the operation's tries that is not spent on blind ones. */
export function* searchRepair(operation: string, knowledge: Knowledge, reserve: number): Search {
  const subject = knowledge.subjectOf(operation);
  const surveyed = knowledge.latest(operation) as Observation;
  const memo = knowledge.memoOf(operation, surveyed.refusal?.signature);
  const company = surveyed.isSecond ? knowledge.consumersOf(operation) : [];
  const earlier = knowledge.earlier.get(operation);
  const candidatesFor = (observation: Observation): Candidate[] =>
    propose({ subject, observation, pool: knowledge.poolFor(operation) });

  function* send(changes: Change[]): Steps<Observation | undefined> {
    if (memo.has(idOf(changes))) return memo.get(idOf(changes));
    if (!knowledge.spendTry(operation)) return undefined;
    const seen = yield { operation, changes, witnesses: [operation], company };
    memo.set(idOf(changes), seen.get(operation));
    return seen.get(operation);
  }

  function* attempt(changes: Change[]): Steps<Verdict> {
    const observation = yield* send(changes);
    if (observation?.outcome === 'accepted') return { works: true };
    return { works: false, refused: observation?.outcome === 'unjudged' ? undefined : observation };
  }

  const { writes, target } = subject.call;
  // It takes a second record to tell which values of a create's reply may be its key.
  const missesOwnRecord = surveyed.refusal?.status === 404 && !writes && target?.binding?.resource.create;
  if (!earlier && !missesOwnRecord && candidatesFor(surveyed).length === 0) return undefined;
  const first = yield* send([]);
  if (first?.outcome === 'accepted') knowledge.hindered.add(operation);
  if (!first || !['refused', 'unfilled'].includes(first.outcome)) return undefined;

  const isNeeded = ({ location, value, source }: Change): boolean =>
    source !== undefined || stringifyJson(value) !== stringifyJson(valueIn(first.step.request, location));
  const triesAfter = (before: Change[], observation: Observation, depth: number, extraCost = 0): Try[] =>
    candidatesFor(observation).map(({ changes, cost, isHinted }) => {
      const prompted = changes.map((change) => ({ ...change, said: observation.refusal?.said }));
      return { changes: combine(before, prompted).filter(isNeeded), cost: cost + extraCost, isHinted, depth };
    });
  const queue = [
    ...(earlier ? [{ changes: earlier, cost: -Infinity, isHinted: true, depth: 0 }] : []),
    ...triesAfter([], first, 0),
  ];
  const signatures = new Set([first.refusal?.signature]);

  for (let next = queue.shift(); next; next = queue.shift()) {
    const isPutOff = next.cost > MAX_HINTED_COST && !knowledge.hasTries(operation, reserve);
    if (next.changes.length === 0 || isPutOff) continue;
    const observation = yield* send(next.changes);
    if (observation?.outcome === 'accepted') {
      const smallest = yield* shrink(next.changes, attempt, first);
      const changes = smallest.map(({ change, without }) => {
        const explained = { ...change, said: without?.refusal?.said ?? change.said ?? UNSENT };
        return withDrift(explained, without, subject, knowledge.repairs.get(operation));
      });
      // If the whole run refuses what worked alone, the next search must not find it again.
      memo.set(idOf(next.changes), undefined).set(idOf(changes), undefined);
      return { operation, changes, gains: [operation] };
    }
    if (observation?.outcome !== 'refused' || signatures.has(observation.refusal?.signature)) continue;
    if (next.changes.some((change) => isMissed(change, observation))) continue;
    // Another refusal after a hint is progress. After a blind try, it may as well be a new fault.
    signatures.add(observation.refusal?.signature);
    const depth = next.depth + 1;
    queue.push(...triesAfter(next.changes, observation, depth, next.isHinted ? -depth * 0.75 : 0.75));
    queue.sort((one, other) => one.cost - other.cost);
  }
  return undefined;
}

/** Whether the refusal is about a value that the try has taken out, so that nothing is gained by going on from there. */
function isMissed(change: Change, { refusal }: Observation): boolean {
  return isRemoval(change) && namesIn(refusal?.message.text ?? '')(String(change.location.keys.at(-1)));
}
