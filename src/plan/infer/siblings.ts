// The sources that path parameters have found, for the routes that found none or a weak one.
import { cached, isVariable, segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { routePattern } from './routes.js';
import type { Binding, SettledParameters } from './rule.js';
import { normalName } from './words.js';

/** The variables that stand next to each other around one of them: `{owner}/{repo}`. */
function rowAround(segments: string[], name: string): string[] {
  const index = segments.indexOf(`{${name}}`);
  const start = segments.findLastIndex((segment, at) => at < index && !isVariable(segment)) + 1;
  const end = segments.findIndex((segment, at) => at > index && !isVariable(segment));
  return segments.slice(start, end < 0 ? undefined : end);
}

export function indexSettled(bindings: Map<Operation, Binding[]>): SettledParameters {
  const byPlace = new Map<string, Binding[]>();
  const byRow = new Map<string, Binding[]>();
  const byName = new Map<string, Binding[]>();
  const rowKey = (segments: string[], name: string): string => `${name} ${rowAround(segments, name).join('/')}`;

  for (const [operation, all] of bindings) {
    const segments = segmentsOf(operation.path);
    const settled = all.filter(({ field, resource, borrowed }) => field.in === 'path' && resource.create && !borrowed);
    for (const binding of settled) {
      const { name } = binding.field;
      const row = rowAround(segments, name);
      const isOfRecord = (segment: string): boolean =>
        settled.some(({ field, resource }) => `{${field.name}}` === segment && resource === binding.resource);
      cached(byPlace, routePattern(segments.slice(0, segments.indexOf(`{${name}}`))), () => []).push(binding);
      cached(byName, normalName(name), () => []).push(binding);
      if (row.length > 1 && row.every(isOfRecord)) cached(byRow, rowKey(segments, name), () => []).push(binding);
    }
  }
  return {
    after: (before) => byPlace.get(routePattern(before)) ?? [],
    inRow: (segments, name) => byRow.get(rowKey(segments, name)) ?? [],
    called: (name) => byName.get(normalName(name)) ?? [],
  };
}

export function haveSameSource(one: Binding, other: Binding): boolean {
  return one.resource === other.resource && one.key.name === other.key.name;
}

/** One of the bindings with the source that most of them have. In a tie, the first. */
export function commonest(bindings: Binding[]): Binding | undefined {
  const groups: Binding[][] = [];
  for (const binding of bindings) {
    const group = groups.find(([first]) => haveSameSource(first as Binding, binding));
    if (group) group.push(binding);
    else groups.push([binding]);
  }
  return groups.toSorted((one, other) => other.length - one.length)[0]?.[0];
}
