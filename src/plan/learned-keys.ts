// A spec may not show where a create gives the id of its record. `waybill learn` finds that place in the reply.
import { soleVariable } from '../core/index.js';
import type { Api, Operation } from '../openapi/index.js';
import { type OperationRule, selectOperations } from '../overrides/index.js';
import { type Inference, infer } from './infer/index.js';

interface LearnedKey {
  rule: OperationRule;
  operation: Operation;
  /** Of the path parameter. */
  name: string;
  /** A JSONPath into the create's reply. */
  from: string;
}

/** `waybill learn` plans one API many times. */
const inferences = new WeakMap<Api, Inference>();

/**
 * A learned rule may fill a record's place in a path with a capture from that record's create. This makes the capture
 * the source of the inferred key, and takes the entry out of the rule. The record then needs its proof of ownership and
 * gets its clean-up, as any other does.
 */
export function inferWithLearnedKeys(
  api: Api,
  rules: OperationRule[],
): { inference: Inference; rules: OperationRule[] } {
  const usual = inferences.get(api) ?? infer(api);
  const keys = learnedKeysIn(rules, api, usual);
  if (keys.length === 0) {
    inferences.set(api, usual);
    return { inference: usual, rules };
  }

  // Its keys are changed below, so it must not be one that other plans share.
  const inference = inferences.has(api) ? infer(api) : usual;
  for (const { operation, name, from } of keys) {
    const binding = inference
      .parameterBindings(operation)
      .find(({ field }) => field.in === 'path' && field.name === name);
    if (binding) binding.key.sources.create = [{ body: from }];
  }
  const withoutKeys = (rule: OperationRule): OperationRule => {
    const isKey = (name: string): boolean => keys.some((key) => key.rule === rule && key.name === name);
    return {
      ...rule,
      path: rule.path && Object.fromEntries(Object.entries(rule.path).filter(([name]) => !isKey(name))),
    };
  };
  return { inference, rules: rules.map(withoutKeys) };
}

function learnedKeysIn(rules: OperationRule[], { operations }: Api, inference: Inference): LearnedKey[] {
  const learned = rules
    .filter((rule) => rule.learned && (rule.path ?? rule.capture))
    .flatMap((rule) => {
      const selected = selectOperations(rule.operation[0] ?? '', operations, { place: rule.placeOf('operation') });
      return selected.operations.map((operation) => ({ rule, operation }));
    });
  const capturesOf = (create?: Operation): OperationRule['capture'] =>
    learned.find(({ rule, operation }) => operation === create && rule.capture)?.rule.capture;
  return learned.flatMap(({ rule, operation }) =>
    inference.parameterBindings(operation).flatMap(({ field, resource }) => {
      const isSettled = field.in === 'path' && !rule.onTrial?.includes(field.name);
      const variable = isSettled ? soleVariable(rule.path?.[field.name]) : undefined;
      const from = variable === undefined ? undefined : capturesOf(resource.create)?.[variable];
      return from?.startsWith('$') ? { rule, operation, name: field.name, from } : [];
    }),
  );
}
