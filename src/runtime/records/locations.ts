// Where a `Location`, or a URL in a job's reply, points.
import { type Json, isVariable, segmentsOf, splitUrl, unescapeComponent } from '../../core/index.js';
import { type ProofRules, isWrite } from '../../model/index.js';
import { membersOf } from '../../schema/index.js';

/** The host does not count: behind a proxy, a server knows itself by another name. */
function partsOf(location: string): string[] {
  const { origin, path } = splitUrl(location);
  return (origin.includes('//') ? path : origin + path).split('/').filter(Boolean);
}

/** Its path without the base URL's, as segments. */
function belowBase(location: string, baseUrl: string): string[] {
  const [parts, base] = [partsOf(location), partsOf(baseUrl)];
  return base.every((segment, index) => segment === parts[index]) ? parts.slice(base.length) : parts;
}

/** The key at the end of a location that lies on one of the resource's own routes. */
export function keyAt(location: string | undefined, { routes }: ProofRules, baseUrl: string): string | undefined {
  const parts = belowBase(location ?? '', baseUrl);
  const isOn = (route: string): boolean => {
    // A relative location, or one from behind a proxy, may lack the start of the route.
    const tail = segmentsOf(route).slice(-parts.length);
    const fits = (segment: string, index: number): boolean =>
      isVariable(segment) || segment.toLowerCase() === parts[index]?.toLowerCase();
    return tail.length === parts.length && tail.every(fits);
  };
  return parts.length > 0 && routes.some(isOn) ? unescapeComponent(parts.at(-1) as string) : undefined;
}

/** What follows the base URL in a read of the location. So the run's credentials never go to another host. */
export function pathToRead(location: string | undefined, baseUrl: string): string | undefined {
  if (location === undefined) return undefined;
  const path = `/${belowBase(location, baseUrl).join('/')}`;
  if (path === '/' || /\/(\.|%2e){2}(\/|$)/i.test(path) || isWrite({ method: 'GET', path })) return undefined;
  const { query } = splitUrl(location);
  return query ? `${path}?${query}` : path;
}

const JOB_DEPTH = 3;

/** The key of the record that a job's reply names. Only a URL on the record's own route is sure to mean that record. */
export function keyInJob(
  job: Json | undefined,
  rules: ProofRules,
  baseUrl: string,
): { key: Json; isSure: boolean } | undefined {
  const fields = fieldsOf(job ?? null, JOB_DEPTH);
  const urls = fields.flatMap(([, value]) => (typeof value === 'string' && /\/.+\//.test(`/${value}`) ? [value] : []));
  const linked = urls.map((url) => keyAt(url, rules, baseUrl)).find((key) => key !== undefined);
  if (linked !== undefined) return { key: linked, isSure: true };
  const named = fields.find(([name]) => rules.idFields?.includes(name.toLowerCase().replace(/[_-]/g, '')));
  return named && { key: named[1], isSure: false };
}

function fieldsOf(value: Json, depth: number): [string, Json][] {
  return membersOf(value).flatMap(([name, member]): [string, Json][] => {
    if (typeof member !== 'object') return member === '' ? [] : [[String(name), member]];
    return depth > 1 ? fieldsOf(member, depth - 1) : [];
  });
}
