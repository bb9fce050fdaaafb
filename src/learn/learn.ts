// Surveys the server, repairs what it refuses, and surveys again, until nothing is left to try.
import { chooseOperations } from '../plan/index.js';
import { Agenda } from './agenda.js';
import { confirm } from './confirm.js';
import type { Knowledge } from './knowledge.js';
import { type Lab, Stopped } from './lab.js';
import { runSearches } from './search/index.js';
import type { Change, Repairs } from './types.js';

export interface Learned {
  repairs: Repairs;
  /** How many operations answered 2xx before any repair. */
  reachedBefore: number;
  /** Set if the server answered no request: why not. */
  unanswered?: string;
  /** The operations whose repairs work, and were left out because their records could not be removed. */
  untidy: string[];
  stopped?: Stopped['reason'];
}

export async function learnRepairs(lab: Lab, knowledge: Knowledge): Promise<Learned> {
  const { api, options } = lab.setup;
  const { earlier } = knowledge;
  const chosen = new Set([...chooseOperations(api, options).chosen].map(({ key }) => key));
  // The selected operations may depend on these.
  const unselected = [...earlier].filter(([operation]) => !chosen.has(operation));
  for (const [operation, changes] of withThoseThatFit(new Map(), unselected, lab)) knowledge.keep(operation, changes);
  const agenda = new Agenda(knowledge);

  let reachedBefore = 0;
  let stopped: Learned['stopped'];
  try {
    await knowledge.survey();
    reachedBefore = knowledge.reached();
    for (let searches = await agenda.next(); searches.length > 0; searches = await agenda.next()) {
      const found = await runSearches(searches, knowledge);
      if (found.length > 0) await confirm(found, knowledge);
      agenda.reopen(found);
    }
    await tryInWholeRun(lab, knowledge);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    stopped = error.reason;
  }

  await lab.tidyUp(knowledge.repairs);
  const leavesRecords = (operation: string): boolean =>
    lab.left.isUntidy(operation) && !knowledge.relations.callOf(operation).named;
  const untidy = options.disposable ? [] : [...knowledge.repairs.keys()].filter(leavesRecords);
  for (const operation of untidy) knowledge.drop(operation);

  // Only the server's answer can show that an earlier repair is needless, or no longer works.
  const isSettled = (operation: string): boolean =>
    !stopped && ['accepted', 'refused'].includes(knowledge.latest(operation)?.outcome ?? '');
  const unsettled = [...earlier].filter(([operation]) => !isSettled(operation) && !knowledge.repairs.has(operation));
  return {
    repairs: withThoseThatFit(knowledge.repairs, unsettled, lab),
    reachedBefore,
    unanswered: lab.whyUnanswered(),
    untidy,
    stopped,
  };
}

/** An earlier repair may have failed in its round only for lack of the other requests. */
async function tryInWholeRun(lab: Lab, knowledge: Knowledge): Promise<void> {
  const isOpen = (operation: string): boolean =>
    knowledge.latest(operation)?.outcome === 'refused' && !knowledge.repairs.has(operation);
  const open = [...knowledge.earlier].filter(([operation]) => isOpen(operation));
  const fitting = withThoseThatFit(knowledge.repairs, open, lab);
  const found = open
    .filter(([operation]) => fitting.has(operation))
    .map(([operation, changes]) => ({ operation, changes, gains: [operation] }));
  for (const { operation, changes } of found) knowledge.keep(operation, changes);
  if (found.length > 0) await confirm(found, knowledge);
}

/** An earlier repair that was not tried may no longer fit the spec, or the new repairs. */
function withThoseThatFit(repairs: Repairs, untried: [string, Change[]][], lab: Lab): Repairs {
  const all = new Map([...repairs, ...untried]);
  if (untried.length === 0 || lab.tryToPlan(all)) return all;
  return untried.reduce((fitting, one) => {
    const more = new Map([...fitting, one]);
    return lab.tryToPlan(more) ? more : fitting;
  }, repairs);
}
