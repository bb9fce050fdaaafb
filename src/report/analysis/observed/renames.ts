// An operation whose path parameters have new names is the same operation, and its tests keep their entries.
import { isVariable, segmentsOf } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import { routePattern } from '../../../plan/index.js';
import { entryKey } from '../gate-file.js';
import type { ObservedTest, ObservedTests } from './file.js';
import { nameOf } from './results.js';

/** The entries, under the keys that their tests have now. */
export function followRenames(stored: ObservedTests, journal: Journal): ObservedTests {
  const routes = new Map(journal.suites.map(({ name, operations = [] }) => [entryKey(name), operations]));
  let inRun: Set<string> | undefined;

  function renamed(test: ObservedTest): ObservedTest {
    const { suite, key, operation: before = key } = test;
    const declared = routes.get(entryKey(suite)) ?? [];
    if (declared.some((one) => one.key === before)) return test;
    const [now, ...others] = declared.filter((one) => patternOf(one.key) === patternOf(before));
    if (!now || others.length > 0) return test;

    // A scenario names a step as the user wrote it, and a probe's label may name a parameter or a field like it.
    const withRoute = key.split(before).join(now.key);
    const withLabel = key.split(before).map((part) => (test.probe ? withNewNames(part, before, now.key) : part));
    inRun ??= new Set(Array.from(journal.results(), (result) => entryKey(result.suite, nameOf(result).key)));
    const next = [key, withRoute].find((one) => inRun?.has(entryKey(suite, one))) ?? withLabel.join(now.key);
    if (next !== key && stored.has(entryKey(suite, next))) return test;
    return { ...test, key: next, operation: next === now.key ? undefined : now.key };
  }

  return new Map(Array.from(stored.values(), renamed).map((test) => [entryKey(test.suite, test.key), test]));
}

function patternOf(route: string): string {
  return routePattern(route.split(/(\{[^{}]*\})/));
}

function withNewNames(label: string, before: string, now: string): string {
  const [oldNames, newNames] = [parametersOf(before), parametersOf(now)];
  return label.replace(/[\p{L}\d_-]+/gu, (word) => newNames[oldNames.indexOf(word)] ?? word);
}

function parametersOf(route: string): string[] {
  return segmentsOf(route)
    .filter(isVariable)
    .map((segment) => segment.slice(1, -1));
}
