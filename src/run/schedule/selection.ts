import type { Selection } from '../../journal/index.js';
import { type Test, alwaysGivesResult, isHeldByReadOnly } from '../tests.js';
import type { RunSuitesOptions } from '../types.js';

/** Adds what `--folder` and `--read-only` leave out of a suite. `selected` are the tests that `--folder` keeps. */
export function narrowSelection(
  given: Selection = {},
  all: Test[],
  selected: Test[],
  { folder = [], readOnly }: RunSuitesOptions,
): Selection {
  const kept = new Set(selected);
  const mayIdle = (test: Test): boolean => test.role === 'test' && !alwaysGivesResult(test);
  const others = all.filter((test) => !kept.has(test) || mayIdle(test) || (readOnly && isHeldByReadOnly(test)));
  const otherTests = [...new Set([...(given.otherTests ?? []), ...others.map(({ key }) => key)])];
  const selection = { ...given, otherTests: otherTests.length > 0 ? otherTests : undefined };
  if (folder.length === 0) return selection;

  const operations = operationsOf(selected).filter((key) => given.operations?.includes(key) ?? true);
  return { ...selection, operations, isPicked: true };
}

/** Setup, Teardown and the steps that prepare a test only come along, unless nothing else was selected. */
function operationsOf(selected: Test[]): string[] {
  const tests = selected.filter(({ role }) => role === 'test');
  return [...new Set((tests.length > 0 ? tests : selected).flatMap(({ operation }) => operation?.key ?? []))];
}
