// Finds the tests of the file that no longer run, although the user has not left them out.
import { cached } from '../../../core/index.js';
import type { Journal, Selection, Suite } from '../../../journal/index.js';
import type { Result } from '../../../model/index.js';
import { isShard } from '../review.js';
import { type ObservedTest, type ObservedTests, idOf } from './file.js';
import { hasRun, sightingsIn } from './results.js';

/** What became of a test in this run. One that was blocked or got no reply has failed already, and has no `skip`. */
interface Fate {
  skip?: string;
}

/** Why each no longer runs, by `idOf`. */
export function missingTests(journal: Journal, stored: ObservedTests): Map<string, string> {
  const missing = new Map<string, string>();
  // A run that was cut short has failed for that, and says nothing of the rest.
  if (!journal.end || journal.end.stopped) return missing;
  const suites = new Map(journal.suites.map((suite) => [idOf(suite.name), suite]));
  const hasAllSuites = journal.suites.every(({ selection }) => selection?.suites === 'all');
  const { fates, probes } = surveyOf(journal);

  function whyMissing(id: string, test: ObservedTest): string | undefined {
    const suite = suites.get(idOf(test.suite));
    if (!suite) return hasAllSuites && !isShard(journal) ? 'its suite is no longer in the run' : undefined;
    if (!suite.selection) return undefined;
    const fate = fates.get(id) ?? (isUsualRequest(test) ? fates.get(usualIdOf(test)) : undefined);
    if (fate) return fate.skip && `it is skipped: ${fate.skip}`;
    if (isShard(journal) || !isSelected(test, suite, suite.selection)) return undefined;
    if (test.probe && !isAskedFor(test, suite.selection, probes)) return undefined;
    return hasLeftSpec(test, suite) ? 'its operation has left the spec' : 'the run no longer has it';
  }

  for (const [id, test] of stored) {
    const reason = whyMissing(id, test);
    if (reason) missing.set(id, reason);
  }
  return missing;
}

type Named = Pick<ObservedTest, 'suite' | 'key' | 'operation' | 'probe' | 'role'>;

/** An operation's usual request stands in Setup or in a folder, as other tests need it. Either stands for the other. */
function isUsualRequest({ role, operation, key }: Named): boolean {
  return role === 'setup' || (operation ?? key) === key;
}

function usualIdOf({ suite, operation, key }: Named): string {
  return idOf(suite, 'usual', operation ?? key);
}

function probesIdOf({ suite, operation = '', probe = '' as never }: Named): string {
  return idOf(suite, operation, probe);
}

/** `probes` has the keys of each operation's probes of one kind. */
function surveyOf(journal: Journal): { fates: Map<string, Fate>; probes: Map<string, Set<string>> } {
  const fates = new Map<string, Fate>();
  const probes = new Map<string, Set<string>>();
  const otherTests = new Map(journal.suites.map(({ name, selection }) => [name, new Set(selection?.otherTests)]));
  const isLeftOut = ({ suite, key }: Result): boolean => otherTests.get(suite)?.has(key) === true;

  // A list may be empty today, and so have no record for the tests that read one.
  const excusing = new Set<string>();
  for (const result of journal.results()) {
    const isRead = result.request?.method === 'GET' && hasRun(result);
    if (isRead || isLeftOut(result)) excusing.add(idOf(result.suite, result.name));
  }

  for (const { id, result } of sightingsIn(journal)) {
    const { suite, key, operation, probe, role, verdict, reason, skippedFor } = result;
    const isExcused = isLeftOut(result) || (skippedFor !== undefined && excusing.has(idOf(suite, skippedFor)));
    const fate = verdict === 'skipped' && !hasRun(result) && !isExcused ? { skip: reason } : {};
    const test: Named = { suite, key, operation: operation?.key, probe, role: role === 'setup' ? role : undefined };
    for (const one of [id, ...(isUsualRequest(test) ? [usualIdOf(test)] : [])]) {
      if (!fates.has(one) || fate.skip === undefined) fates.set(one, fate);
    }
    if (probe) cached(probes, probesIdOf(test), () => new Set()).add(key);
  }
  return { fates, probes };
}

function isSelected(test: ObservedTest, suite: Suite, selection: Selection): boolean {
  const { operations, otherScenarios = [], otherTests = [] } = selection;
  const { key, operation = key } = test;
  if (otherTests.includes(key) || otherScenarios.some((name) => key.startsWith(`${name} › `))) return false;
  return !operations || operations.includes(operation) || !isDeclared(operation, suite);
}

/** At the limit, a probe may have had to make room for another. */
function isAskedFor(test: ObservedTest, { probes: asked }: Selection, made: Map<string, Set<string>>): boolean {
  if (!asked?.kinds.some((kind) => kind === test.probe)) return false;
  return (made.get(probesIdOf(test))?.size ?? 0) < asked.limit;
}

function hasLeftSpec({ key, operation = key }: ObservedTest, suite: Suite): boolean {
  return suite.operations !== undefined && /^[A-Z]+ \//.test(operation) && !isDeclared(operation, suite);
}

function isDeclared(operation: string, { operations = [] }: Suite): boolean {
  return operations.some(({ key }) => key === operation);
}
