import { type Diagnostic, InputError, type Keys, type Place, cached, didYouMean } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Edits, type OperationRule, selectOperations } from '../../overrides/index.js';
import type { AppliedEdits } from './edits.js';

/** The operations that the `after` of an operation's rules name, and where the last of those stands. */
interface After {
  after: Operation[];
  afterPlace?: Place;
}

/** Which rules an operation falls under, and whether every entry of every rule matched a field. */
export interface RuleMatches {
  rulesFor(operation: Operation): AppliedEdits[];
  afterOf(operation: Operation): After;
  onMatch(edits: Edits, keys: Keys): void;
  assertAllMatched(steps: { edits: Edits; operation?: Operation }[]): void;
}

export function matchRules(rules: OperationRule[], operations: Operation[]): RuleMatches {
  const applied = new Map<Operation, AppliedEdits[]>();
  const selected = new Map<Edits, Operation[]>();
  const afters = new Map<Operation, After>();
  const afterOf = (operation: Operation): After => afters.get(operation) ?? { after: [] };
  const matched = new Map<Edits, Set<string>>();

  for (const edits of rules) {
    const exactness = new Map<Operation, boolean>();
    for (const [index, selector] of edits.operation.entries()) {
      const { operations: found, exact } = selectOperations(selector, operations, {
        place: edits.placeOf('operation', index),
      });
      for (const operation of found) exactness.set(operation, exact || (exactness.get(operation) ?? false));
    }
    for (const [operation, exact] of exactness) cached(applied, operation, () => []).push({ edits, exact });
    selected.set(edits, [...exactness.keys()]);
    for (const [index, selector] of (edits.after ?? []).entries()) {
      const afterPlace = edits.placeOf('after', index);
      const named = selectOperations(selector, operations, { place: afterPlace }).operations;
      // With a glob on both sides, an operation that fits both would wait for itself.
      const later = [...exactness.keys()].filter((operation) => !named.includes(operation));
      for (const operation of later)
        afters.set(operation, { after: [...afterOf(operation).after, ...named], afterPlace });
    }
  }

  function unmatched(edits: Edits, reached: Operation[]): Diagnostic[] {
    const missed = (...keys: Keys): boolean => !matched.get(edits)?.has(JSON.stringify(keys));
    const subject = reached.length === 1 ? (reached[0] as Operation).key : 'the selected requests';
    const names = reached.flatMap(({ parameters }) =>
      parameters.filter((one) => one.in === 'path').map(({ name }) => name),
    );
    const bodyPaths: [string, Keys][] = [
      ...Object.keys(edits.body ?? {}).map((path): [string, Keys] => [path, ['body', path]]),
      ...Object.keys(edits.files ?? {}).map((part): [string, Keys] => [`The file for "${part}"`, ['files', part]]),
      ...(edits.remove ?? []).map((path, index): [string, Keys] => [path, ['remove', index]]),
    ];
    return [
      ...Object.keys(edits.path ?? {})
        .filter((name) => missed('path', name))
        .map((name) => ({
          code: 'unknown-path-parameter',
          message: `There is no path parameter "${name}" in ${subject}`,
          place: edits.placeOf('path', name),
          hint: didYouMean(name, names),
        })),
      ...bodyPaths
        .filter(([, keys]) => missed(...keys))
        .map(([path, keys]) => ({
          code: 'path-matches-nothing',
          message: `${path} matches nothing in the body of ${subject}`,
          place: edits.placeOf(...keys),
          hint: '`waybill plan --format json` shows each body.',
        })),
    ];
  }

  return {
    rulesFor: (operation) => applied.get(operation) ?? [],
    afterOf,
    onMatch(edits, keys) {
      cached(matched, edits, () => new Set()).add(JSON.stringify(keys));
    },
    assertAllMatched(steps) {
      // A fixture's step comes once for each scenario that uses it, and the map keeps it once.
      const ofSteps = new Map(steps.map(({ edits, operation }) => [edits, operation ? [operation] : []]));
      const faults = [...selected, ...ofSteps].flatMap(([edits, reached]) => unmatched(edits, reached));
      if (faults.length > 0) throw new InputError(...faults);
    },
  };
}
