// What overrides say about a step, apart from its request: captures, checks, retries, case ids and skips.
import { type Keys, type Place, type Template, formatPlace, isObject, variablesIn } from '../../core/index.js';
import type { Capture, Expectation, HttpStep, OverridePlace, Skip } from '../../model/index.js';
import { type Edits, captureSourceOf } from '../../overrides/index.js';

export interface StepSettings extends Pick<
  HttpStep,
  'status' | 'statusAt' | 'testScripts' | 'retry' | 'cases' | 'skip'
> {
  captures: Capture[];
  /** It has captures, and all are those of learned rules. */
  capturesAreLearned: boolean;
  expectations: Expectation[];
  /** The variables that expectations name, and where. */
  usedAt: Map<string, Place>;
  /**
   * The variables that scripts and `that` expressions read. Those may allow for an unset one, so none counts as
   * required here.
   */
  reads: string[];
}

export function expectsRefusal({ status }: Pick<HttpStep, 'status'>): boolean {
  return status?.every((code) => !/^[23]/.test(code)) ?? false;
}

/** A redirect to a login page is a refusal too. */
export function expectsNoSuccess({ status }: Pick<HttpStep, 'status'>): boolean {
  return status?.every((code) => !code.startsWith('2')) ?? false;
}

/** A later rule replaces what an earlier one sets, but their `that` expressions and scripts add up. */
export function stepSettingsOf(all: Edits[]): StepSettings {
  const captures = new Map<string, Capture>();
  const expectations = new Map<string, Expectation>();
  const capturing = all.filter(({ capture }) => capture);
  const capturesAreLearned = capturing.length > 0 && capturing.every(({ learned }) => learned);
  const settings: StepSettings = { captures: [], capturesAreLearned, expectations: [], usedAt: new Map(), reads: [] };
  for (const edits of all) {
    for (const [variable, from] of Object.entries(edits.capture ?? {})) {
      // As with an inferred id, a list that happens to be empty is not the provider's fault.
      const skipReason = edits.learned ? `its reply has nothing at ${from}` : undefined;
      captures.set(variable, {
        variable,
        from: [captureSourceOf(from)],
        ...(skipReason ? { skipReason } : { writtenAt: writtenAt(edits, 'capture', variable) }),
      });
    }
    for (const [path, value] of Object.entries(edits.expect?.body ?? {})) {
      expectations.set(path, { path, ...toWanted(value), writtenAt: writtenAt(edits, 'expect', 'body', path) });
      for (const name of variablesIn(value)) settings.usedAt.set(name, edits.placeOf('expect', 'body', path));
    }
    for (const [header, value] of Object.entries(edits.expect?.headers ?? {})) {
      const keys = ['expect', 'headers', header];
      expectations.set(`header ${header.toLowerCase()}`, {
        header,
        ...toWanted(value),
        writtenAt: writtenAt(edits, ...keys),
      });
      for (const name of variablesIn(value)) settings.usedAt.set(name, edits.placeOf(...keys));
    }
    const { status, withinMs } = edits.expect ?? {};
    if (withinMs) expectations.set('the time', { withinMs, writtenAt: writtenAt(edits, 'expect', 'time') });
    for (const [index, that] of (edits.expect?.that ?? []).entries()) {
      expectations.set(that.source, { that, writtenAt: writtenAt(edits, 'expect', 'that', index) });
      settings.reads.push(...that.variables);
    }
    if (status) Object.assign(settings, { status, statusAt: writtenAt(edits, 'expect', 'status') });
    const { prerequest, test } = edits.scripts ?? {};
    if (test) settings.testScripts = [...(settings.testScripts ?? []), test];
    settings.reads.push(...(prerequest?.reads ?? []), ...(test?.reads ?? []));
    settings.retry = edits.retry ?? settings.retry;
    if (edits.case) settings.cases = { ...settings.cases, ...edits.case };
    if (edits.skip !== undefined) settings.skip = skipOf(edits);
  }
  return { ...settings, captures: [...captures.values()], expectations: [...expectations.values()] };
}

function toWanted(value: Template): { schema: Template } | { equals: Template } {
  return isObject(value) ? { schema: value } : { equals: value };
}

/** A test spec or a pact has a pointer instead. */
function writtenAt({ placeOf, portableFile }: Edits, ...keys: Keys): OverridePlace | undefined {
  return portableFile === undefined ? undefined : { ...placeOf(...keys), portableFile };
}

function skipOf({ skip, placeOf }: Edits): Skip | undefined {
  if (skip === false) return undefined;
  return { kind: 'override', reason: skip || `skipped at ${formatPlace(placeOf('skip'))}` };
}
