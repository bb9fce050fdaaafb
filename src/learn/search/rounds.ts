// Runs many searches side by side. Each round is one run, with the next try of each search that can take part.
import type { Plan } from '../../plan/index.js';
import type { Knowledge } from '../knowledge.js';
import type { Observation } from '../observation.js';
import type { Change, Repairs } from '../types.js';

export interface Experiment {
  /** The operation whose request is changed. */
  operation: string;
  changes: Change[];
  /** The operations whose replies show whether the changes work. Each spends a try. */
  witnesses: string[];
  /** Others that must be sent too. */
  company?: string[];
}

/** Work that asks for experiments, and gets what the round showed of each operation. */
export type Steps<Outcome> = Generator<Experiment, Outcome, Map<string, Observation>>;

export interface Found {
  operation: string;
  changes: Change[];
  /** The operations that the server took because of them. */
  gains: string[];
}

export type Search = Steps<Found | undefined>;

/** Searches that come earlier in the list go first. Each repair is kept as soon as it is found. */
export async function runSearches(searches: Search[], knowledge: Knowledge): Promise<Found[]> {
  const found: Found[] = [];
  const waiting = new Map<Search, Experiment>();
  function advance(search: Search, seen: Map<string, Observation>): void {
    const next = search.next(seen);
    if (!next.done) return void waiting.set(search, next.value);
    waiting.delete(search);
    if (!next.value) return;
    found.push(next.value);
    knowledge.keep(next.value.operation, next.value.changes);
  }
  for (const search of searches) advance(search, new Map());

  while (waiting.size > 0) {
    const chosen = independent([...waiting], knowledge);
    const { played, plan } = plannable(chosen, knowledge);
    const seen = plan ? await knowledge.experiment(plan) : new Map<string, Observation>();
    for (const [search] of played) advance(search, seen);
  }
  return found;
}

type Turn = [Search, Experiment];

/** No try may change a request that another's outcome depends on, or there would be no telling which one worked. */
function independent(turns: Turn[], knowledge: Knowledge): Turn[] {
  const changed = new Set<string>();
  const relied = new Set<string>();
  return turns.filter(([, { operation, changes, witnesses, company = [] }]) => {
    const lenders = changes.flatMap(({ source }) => source?.operation ?? []);
    const needed = [operation, ...witnesses, ...company, ...lenders].flatMap((one) => [
      one,
      ...knowledge.relations.ancestorsOf(one),
    ]);
    if (relied.has(operation) || needed.some((one) => changed.has(one))) return false;
    changed.add(operation);
    for (const one of needed) relied.add(one);
    return true;
  });
}

/** A try that the planner refuses must not cost the others their round. */
function plannable(turns: Turn[], knowledge: Knowledge): { played: Turn[]; plan?: Plan } {
  const plan = knowledge.planTries(...toRound(turns));
  if (plan || turns.length === 1) return { played: turns, plan };
  return plannable(turns.slice(0, Math.ceil(turns.length / 2)), knowledge);
}

function toRound(turns: Turn[]): [Repairs, string[]] {
  const experiments = turns.map(([, experiment]) => experiment);
  const only = experiments.flatMap(({ operation, witnesses, company = [] }) => [operation, ...witnesses, ...company]);
  return [new Map(experiments.map(({ operation, changes }) => [operation, changes])), [...new Set(only)]];
}
