// Repairs as the rules of an overrides file.
import {
  type Place,
  type Template,
  cached,
  claim,
  isVariable,
  plainKeys,
  segmentsOf,
  stringifyJson,
  toJsonPath,
  variable,
} from '../../core/index.js';
import { formatLocation } from '../../model/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import {
  type OperationRule,
  PARAMETER_KEYS,
  type Overrides,
  type WrittenRule,
  editsOf,
} from '../../overrides/index.js';
import { camel, singular, wordsOf } from '../../plan/index.js';
import { isRemoval } from '../changes.js';
import type { Change, Repairs, Source } from '../types.js';

/** In the order of the spec, and each place in the order of its name, so that the same repairs give the same file. */
export function toWritten(repairs: Repairs, { operations }: Api, own: Overrides): WrittenRule[] {
  const taken = new Set([
    ...Object.keys(own.variables),
    ...editsOf(own).flatMap(({ capture = {} }) => Object.keys(capture)),
  ]);
  const names = new Map<string, string>();
  const rules = new Map(
    operations.map((operation) => [
      operation.key,
      { operation: selectorOf(operation, operations), entries: [] } as WrittenRule,
    ]),
  );

  function borrow(source: Source, borrower: string): Template {
    const name = cached(names, stringifyJson([source.operation, source.from]), () => {
      const claimed = claim(taken, variableFor(source));
      const comment = `For ${borrower}`;
      rules.get(source.operation)?.entries.push({ section: 'capture', name: claimed, value: source.from, comment });
      return claimed;
    });
    return source.asList ? [variable(name)] : variable(name);
  }

  for (const [key, { operation, entries }] of rules) {
    const changes = (repairs.get(key) ?? []).toSorted((one, other) =>
      compare(formatLocation(one.location), formatLocation(other.location)),
    );
    for (const change of changes) {
      const value = change.source ? borrow(change.source, operation) : change.value;
      entries.push({ ...placeOf(change), value, comment: change.said && `Without it: ${change.said}` });
      if (change.drift) entries.push({ section: 'drift', name: formatLocation(change.location), value: change.drift });
    }
  }
  return [...rules.values()].filter(({ entries }) => entries.length > 0);
}

function compare(one: string, other: string): number {
  return one < other ? -1 : 1;
}

function placeOf(change: Change): Pick<WrittenRule['entries'][number], 'section' | 'name'> {
  const { in: part, keys } = change.location;
  if (part !== 'body') return { section: PARAMETER_KEYS[part], name: String(keys[0]) };
  return { section: isRemoval(change) ? 'remove' : 'body', name: toJsonPath(keys) };
}

function selectorOf({ id, key }: Operation, all: Operation[]): string {
  const isOnlyOne = id !== undefined && !id.includes('*') && all.filter((other) => other.id === id).length === 1;
  return isOnlyOne ? id : key;
}

/** `zoneCode`, for `$[0].code` in the reply of `GET /zones`. */
function variableFor({ operation, from }: Source): string {
  const noun = segmentsOf(operation).findLast((segment) => !isVariable(segment)) ?? '';
  const field = plainKeys(from)?.findLast((key) => typeof key === 'string') ?? from.split(/[.:]/).slice(1).at(-1) ?? '';
  const words = [...wordsOf(noun).map(singular), ...wordsOf(String(field)).map(singular)].filter((word) =>
    /^[a-z]\w*$/.test(word),
  );
  return camel(words.length > 0 ? [...new Set(words)] : ['borrowed']);
}

/** The place of a rule that is in no file. */
export function inMemory(): Place {
  return { file: 'waybill learn' };
}

/** The same rules as reading the written file would give. */
export function toRules(repairs: Repairs, api: Api, own: Overrides): OperationRule[] {
  const keys = new Map(api.operations.map((operation) => [selectorOf(operation, api.operations), operation.key]));
  return toWritten(repairs, api, own).map(({ operation, entries }) => {
    const tried = repairs.get(keys.get(operation) ?? '')?.filter(({ isOnTrial }) => isOnTrial) ?? [];
    const onTrial = tried.flatMap(({ location }) => (location.in === 'path' ? String(location.keys[0]) : []));
    const rule: OperationRule = { operation: [operation], learned: true, onTrial, placeOf: inMemory };
    for (const { section, name, value = null } of entries) {
      if (section === 'remove') rule.remove = [...(rule.remove ?? []), name];
      else Object.assign(rule, { [section]: { ...rule[section], [name]: value } });
    }
    return rule;
  });
}
