// The repairs in the file that an earlier `learn` wrote.
import { InputError, type Keys, type Template, plainKeys, soleVariable, variablesIn } from '../../core/index.js';
import { type FieldLocation, type ParameterPlace, formatLocation } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { type OperationRule, PARAMETER_KEYS, commentAt, selectOperations } from '../../overrides/index.js';
import type { Change, Repairs, Source } from '../types.js';

/** An entry for an operation that the spec no longer has is dropped. `text` is the file's, for its comments. */
export function readEarlier(rules: OperationRule[], text: string, api: Api): Repairs {
  const known = rules.flatMap((rule) => {
    const operation = operationOf(rule, api);
    return operation ? { rule, operation } : [];
  });
  const sources = new Map<string, Source>(
    known.flatMap(({ rule, operation }) =>
      Object.entries(rule.capture ?? {}).map(([name, from]) => [name, { operation, from }] as const),
    ),
  );

  function changesOf(rule: OperationRule): Change[] {
    const toChange = (location: FieldLocation, at: Keys, value?: Template): Change[] => {
      const said = commentAt(text, rule.placeOf(...at))?.replace(/^Without it: /, '');
      const facts = { location, said, drift: rule.drift?.[formatLocation(location)] };
      if (variablesIn(value).length === 0) return [{ ...facts, value: value ?? undefined }];
      const source = sources.get(soleVariable([value].flat()[0]) ?? '');
      return source ? [{ ...facts, source: { ...source, ...(Array.isArray(value) && { asList: true }) } }] : [];
    };
    const inBody = (path: string, at: Keys, value?: Template): Change[] => {
      const keys = plainKeys(path);
      return keys ? toChange({ in: 'body', keys }, at, value) : [];
    };
    const parameters = Object.entries(PARAMETER_KEYS).flatMap(([part, key]) =>
      Object.entries(rule[key] ?? {}).flatMap(([name, value]) =>
        toChange({ in: part as ParameterPlace, keys: [name] }, [key, name], value),
      ),
    );
    return [
      ...parameters,
      ...Object.entries(rule.body ?? {}).flatMap(([path, value]) => inBody(path, ['body', path], value)),
      ...(rule.remove ?? []).flatMap((path, index) => inBody(path, ['remove', index])),
    ];
  }
  const repairs = known.map(({ rule, operation }): [string, Change[]] => [operation, changesOf(rule)]);
  return new Map(repairs.filter(([, changes]) => changes.length > 0));
}

/** The operations, as the earlier file names them, whose requests it changed and the repairs no longer do. */
export function droppedFrom(rules: OperationRule[], repairs: Repairs, api: Api): string[] {
  const sections = [...Object.values(PARAMETER_KEYS), 'body', 'remove'] as const;
  const changing = rules.filter((rule) => sections.some((section) => rule[section] !== undefined));
  return changing.filter((rule) => !repairs.has(operationOf(rule, api) ?? '')).flatMap(({ operation }) => operation);
}

function operationOf({ operation: [selector = ''] }: OperationRule, { operations }: Api): string | undefined {
  try {
    const { exact, operations: found } = selectOperations(selector, operations);
    return exact ? found[0]?.key : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
