import { cached } from '../../core/index.js';
import type { Call } from '../calls/index.js';
import type { Supply } from '../dependencies/index.js';
import type { Resource } from '../infer/index.js';

/**
 * The resources that these calls create, each before all that its records refer to. Several calls may create one
 * resource, each below other parents, so the order of the calls is not enough.
 */
export function childrenFirst(
  calls: Call[],
  supply: Supply,
  resourceOf: (call: Call) => Resource | undefined,
): Resource[] {
  const creators = new Map<Resource, Call[]>();
  for (const call of calls) {
    const resource = resourceOf(call);
    if (resource) cached(creators, resource, () => []).push(call);
  }

  const parentsFirst: Resource[] = [];
  const seen = new Set<Call>();
  function visit(call: Call): void {
    if (seen.has(call)) return;
    const resource = resourceOf(call);
    const together = new Set([call, ...((resource && creators.get(resource)) ?? [])]);
    for (const one of together) seen.add(one);
    for (const one of together) supply.before(one).forEach(visit);
    if (resource) parentsFirst.push(resource);
  }
  calls.forEach(visit);
  return [...new Set(parentsFirst)].reverse();
}
