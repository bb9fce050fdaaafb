// A scenario deletes its records itself, so that the next one finds the server as this one did.
import { type CleanupStep, type HttpStep, type Step, isHttp, sendsRequest } from '../../model/index.js';
import { variablesSentBy } from '../request/index.js';
import type { Folder } from '../types.js';

/** Adds copies of Teardown's `cleanups` around the fixture's teardown: what that names must outlive it. */
export function withCleanups(folder: Folder, cleanups: CleanupStep[]): Folder {
  const start = folder.steps.findIndex(({ role }) => role === 'teardown');
  const others = start < 0 ? folder.steps : folder.steps.slice(0, start);
  const teardown = folder.steps.slice(others.length);
  const named = new Set(teardown.filter(sendsRequest).flatMap(({ request }) => variablesSentBy(request)));
  const requests = others.filter(isHttp);
  const late = new Set<HttpStep>();
  for (const step of requests.toReversed()) {
    if (!step.creates || !step.captures?.some(({ variable }) => named.has(variable))) continue;
    late.add(step);
    // So must its parents.
    for (const name of variablesSentBy(step.request)) named.add(name);
  }

  const cleaning = (makers: HttpStep[], suffix = ''): Step[] =>
    cleanups.flatMap((cleanup) => {
      const madeBy = makers.filter(({ creates }) => creates?.resource === cleanup.resource).map(({ key }) => key);
      return madeBy.length > 0 ? { ...cleanup, key: `${folder.name} › ${cleanup.key}${suffix}`, madeBy } : [];
    });
  const early = requests.filter((step) => !late.has(step));
  return { ...folder, steps: [...others, ...cleaning(early), ...teardown, ...cleaning([...late], ' #2')] };
}
