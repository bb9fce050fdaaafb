// The sources that path parameters have found, for the routes that found none or a weak one.
import { cached, isVariable, segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { routePattern } from './routes.js';
import type { Binding, SettledParameters, Tally } from './rule.js';
import { normalName } from './words.js';

/** The variables that stand next to each other around one of them: `{owner}/{repo}`. */
function rowAround(segments: string[], name: string): string[] {
  const index = segments.indexOf(`{${name}}`);
  const start = segments.findLastIndex((segment, at) => at < index && !isVariable(segment)) + 1;
  const end = segments.findIndex((segment, at) => at > index && !isVariable(segment));
  return segments.slice(start, end < 0 ? undefined : end);
}

type Index = Map<string, Map<string, Tally>>;

export function indexSettled(bindings: Map<Operation, Binding[]>): SettledParameters {
  const byPlace: Index = new Map();
  const byRow: Index = new Map();
  const byName: Index = new Map();
  const rowKey = (row: string[], name: string): string => `${name} ${row.join('/')}`;
  const resourceIds = new Map<Binding['resource'], number>();

  function count(index: Index, where: string, binding: Binding): void {
    const { resource, key, field } = binding;
    const kind = `${cached(resourceIds, resource, () => resourceIds.size)} ${key.type} ${key.name}/${field.name}`;
    const tallies = cached(index, where, () => new Map<string, Tally>());
    cached(tallies, kind, () => ({ binding, count: 0 })).count += 1;
  }

  for (const [operation, all] of bindings) {
    const segments = segmentsOf(operation.path);
    const settled = all.filter(({ field, resource, borrowed }) => field.in === 'path' && resource.create && !borrowed);
    for (const binding of settled) {
      const { name } = binding.field;
      const row = rowAround(segments, name);
      const isOfRecord = (segment: string): boolean =>
        settled.some(({ field, resource }) => `{${field.name}}` === segment && resource === binding.resource);
      count(byPlace, routePattern(segments.slice(0, segments.indexOf(`{${name}}`))), binding);
      count(byName, normalName(name), binding);
      if (row.length > 1 && row.every(isOfRecord)) count(byRow, rowKey(row, name), binding);
    }
  }
  return {
    after: (before) => [...(byPlace.get(routePattern(before))?.values() ?? [])],
    inRow: (segments, name) => [...(byRow.get(rowKey(rowAround(segments, name), name))?.values() ?? [])],
    called: (name) => [...(byName.get(normalName(name))?.values() ?? [])],
  };
}

export function haveSameSource(one: Binding, other: Binding): boolean {
  return one.resource === other.resource && one.key.name === other.key.name;
}

export function totalOf(tallies: Tally[]): number {
  return tallies.reduce((sum, { count }) => sum + count, 0);
}

/** One of the bindings with the source that most of them have. In a tie, the first. */
export function commonest(tallies: Tally[]): Binding | undefined {
  const groups: Tally[] = [];
  for (const { binding, count } of tallies) {
    const group = groups.find((one) => haveSameSource(one.binding, binding));
    if (group) group.count += count;
    else groups.push({ binding, count });
  }
  return groups.sort((one, other) => other.count - one.count)[0]?.binding;
}
