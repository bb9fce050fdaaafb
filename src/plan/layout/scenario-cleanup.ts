// A scenario deletes its records itself, so that the next one finds the server as this one did.
import type { Step } from '../../model/index.js';
import { variablesSentBy } from '../request/index.js';
import type { Folder } from '../types.js';

/** Adds copies of Teardown's `cleanups` around the fixture's teardown: what that names must outlive it. */
export function withCleanups(folder: Folder, cleanups: Step[]): Folder {
  const start = folder.steps.findIndex(({ role }) => role === 'teardown');
  const others = start < 0 ? folder.steps : folder.steps.slice(0, start);
  const teardown = folder.steps.slice(others.length);
  const named = new Set(teardown.flatMap(({ request }) => variablesSentBy(request)));
  const late = new Set<Step>();
  for (const step of others.toReversed()) {
    if (!step.creates || !step.captures?.some(({ variable }) => named.has(variable))) continue;
    late.add(step);
    // So must its parents.
    for (const name of variablesSentBy(step.request)) named.add(name);
  }

  const cleaning = (makers: Step[], suffix = ''): Step[] =>
    cleanups.flatMap((cleanup) => {
      const madeBy = makers.filter(({ creates }) => creates?.resource === cleanup.cleans).map(({ key }) => key);
      return madeBy.length > 0 ? { ...cleanup, key: `${folder.name} › ${cleanup.key}${suffix}`, madeBy } : [];
    });
  const early = others.filter((step) => !late.has(step));
  return { ...folder, steps: [...others, ...cleaning(early), ...teardown, ...cleaning([...late], ' #2')] };
}
