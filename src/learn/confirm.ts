// A repair has worked beside a few other requests. It stays only if it works in the whole run too, and harms nothing there.
import type { Knowledge } from './knowledge.js';
import type { Observation } from './observation.js';
import type { Found } from './search/index.js';
import type { Change } from './types.js';

const borrows = (changes: Change[] = []): boolean => changes.some(({ source }) => source);

/** Surveys again, and drops each repair that fails or does harm. */
export async function confirm(found: Found[], knowledge: Knowledge): Promise<void> {
  const before = knowledge.observations;
  await knowledge.survey();
  const wasAccepted = (operation: string): boolean => before.get(operation)?.outcome === 'accepted';
  const now = [...knowledge.observations.values()];
  const gained = now.filter(({ operation, outcome }) => outcome === 'accepted' && !wasAccepted(operation));
  // A create that works once has made a record for others, though a second one may be refused.
  const worksOnce = now.filter(({ operation, isSecond }) => isSecond && !before.get(operation)?.isSecond);
  // What an older repair borrows may have fitted by chance, so its failure is no proof of harm.
  const broken = now.filter(
    ({ operation, outcome }) =>
      outcome === 'refused' && wasAccepted(operation) && !borrows(knowledge.repairs.get(operation)),
  );

  const culprits = broken.map((victim) => culpritFor(victim, found, knowledge));
  function isHarmful(repair: Found): boolean {
    const isDueToIt = ({ operation }: Observation): boolean =>
      repair.gains.includes(operation) || knowledge.relations.ancestorsOf(operation).includes(repair.operation);
    const losses = culprits.filter((culprit) => culprit === repair).length;
    return losses > 0 && losses >= gained.filter(isDueToIt).length;
  }
  const works = ({ gains }: Found): boolean =>
    [...gained, ...worksOnce].some(({ operation }) => gains.includes(operation));

  const harmful = found.filter(isHarmful);
  for (const repair of found.filter((one) => harmful.includes(one) || !works(one))) {
    knowledge.drop(repair.operation, repair.changes);
    // Any other value that works would do the same, and each would cost a survey to find that out.
    if (harmful.includes(repair) || !borrows(repair.changes)) knowledge.hindered.add(repair.operation);
  }
  if (harmful.length > 0) await knowledge.survey();

  for (const { operation, outcome, isSecond } of knowledge.observations.values()) {
    const hasFailed = (outcome === 'refused' && !isSecond) || outcome === 'unfilled';
    if (hasFailed && borrows(knowledge.repairs.get(operation))) knowledge.drop(operation);
  }
}

/** The nearest repaired write before it: in its folder, or one whose record it takes. */
function culpritFor(victim: Observation, found: Found[], knowledge: Knowledge): Found | undefined {
  const { order, folders } = victim.result;
  const ancestors = knowledge.relations.ancestorsOf(victim.operation);
  const earlier = knowledge.exchanges.filter(({ operation, step, result }) => {
    const isNear = result.folders[0] === folders[0] || ancestors.includes(operation);
    return step.writes && result.order < order && isNear;
  });
  return earlier.flatMap(({ operation }) => found.filter((one) => one.operation === operation)).at(-1);
}
