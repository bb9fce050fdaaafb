// Which operations and declared statuses a run really exercised, and why not the others.
import { type Place, declarationOf, percentOf, successStatuses } from '../../core/index.js';
import type { Journal, Suite } from '../../journal/index.js';
import type { Result, UncheckedBody } from '../../model/index.js';
import { isShard, oncePerJournal } from './review.js';
import { headlineOf } from './wording.js';

/** Why an operation was not exercised. If several apply, the first in this list is reported. */
export const GAPS = ['refused', 'errored', 'blocked', 'skipped', 'excluded'] as const;
export type CoverageGap = (typeof GAPS)[number];

export interface Ratio {
  covered: number;
  total: number;
  /** Rounded down to one decimal. */
  percent: number;
}

export interface StatusCoverage {
  /** As declared: `200`, `4XX` or `default`. */
  status: string;
  covered: boolean;
  /** `unprovoked`: the operation answered, but never with this status. */
  gap?: CoverageGap | 'unprovoked';
}

export interface OperationCoverage {
  key: string;
  id?: string;
  place?: Place;
  /** The server accepted a request for it, whatever the checks said. */
  covered: boolean;
  /** `--only`, `--exclude` or `--folder` left it out, so no total counts it. */
  unselected?: boolean;
  gap?: CoverageGap;
  /** The gap in words. */
  reason?: string;
  statuses: StatusCoverage[];
  /** Statuses that the server sent and the spec does not declare. */
  undeclared: number[];
  /** The bodies that came and could not be judged, each kind once. Absent if there is none. */
  unchecked?: UncheckedBody[];
}

/** One spec on one server. Suites that share both, such as those of consumers, add up. */
export interface ApiCoverage {
  spec?: string;
  suites: string[];
  operations: OperationCoverage[];
}

export interface Coverage {
  /** Both count the operations that were selected. */
  operations: Ratio;
  statuses: Ratio;
  /** How many other operations the specs have. Absent if there is none. */
  unselected?: number;
  /** How many `unchecked` bodies the operations have. Absent if there is none. */
  uncheckedBodies?: number;
  apis: ApiCoverage[];
}

type Declared = NonNullable<Suite['operations']>[number];

interface Seen {
  statuses: Set<number>;
  misses: Map<CoverageGap, string>;
  unchecked: Map<string, UncheckedBody>;
  /** Only its result tells the operation of a hand-written request, so no selection lists it. */
  isHandWritten?: boolean;
}

/** Undefined when no suite has a spec. */
export const coverageOf = oncePerJournal(measure);

function measure(journal: Journal): Coverage | undefined {
  const targets = new Map<string, { suites: Suite[]; seen: Map<string, Seen> }>();
  const seenBy = new Map<string, Map<string, Seen>>();
  for (const suite of journal.suites.filter(({ operations }) => operations)) {
    const key = JSON.stringify([suite.spec?.file ?? suite.name, suite.baseUrl]);
    const target = targets.get(key) ?? { suites: [], seen: new Map<string, Seen>() };
    targets.set(key, target);
    target.suites.push(suite);
    seenBy.set(suite.name, target.seen);
  }
  if (targets.size === 0) return undefined;
  for (const result of journal.results()) recordResult(result, seenBy.get(result.suite));

  const absence = whyAbsent(journal);
  const apis = [...targets.values()].map(({ suites, seen }): ApiCoverage => {
    const declared = new Map(suites.flatMap(({ operations = [] }) => operations).map((one) => [one.key, one]));
    const selected = new Set(suites.flatMap(selectedIn));
    const operations = [...declared.values()].map((one) => {
      const own = seen.get(one.key);
      if (selected.has(one.key) || own?.isHandWritten) return operationCoverage(one, own, absence);
      return { ...operationCoverage(one, own, 'it was not selected'), unselected: true };
    });
    return { spec: suites[0]?.spec?.file, suites: suites.map(({ name }) => name), operations };
  });
  const all = apis.flatMap(({ operations }) => operations);
  const counted = all.filter(({ unselected }) => !unselected);
  const uncheckedBodies = all.flatMap(({ unchecked = [] }) => unchecked).length;
  return {
    operations: ratioOf(counted),
    statuses: ratioOf(counted.flatMap(({ statuses }) => statuses)),
    ...(counted.length < all.length && { unselected: all.length - counted.length }),
    ...(uncheckedBodies > 0 && { uncheckedBodies }),
    apis,
  };
}

function selectedIn({ selection, operations = [] }: Suite): string[] {
  return selection?.operations ?? operations.map(({ key }) => key);
}

function recordResult(result: Result, operations: Map<string, Seen> | undefined): void {
  const { operation, reply, verdict } = result;
  if (!operation || !operations) return;
  const seen: Seen = operations.get(operation.key) ?? { statuses: new Set(), misses: new Map(), unchecked: new Map() };
  operations.set(operation.key, seen);
  seen.isHandWritten ||= result.handWritten;
  for (const { unchecked } of result.checks) {
    if (unchecked) seen.unchecked.set(`${unchecked.mediaType} ${unchecked.reason}`, unchecked);
  }
  const gap = verdict === 'passed' || verdict === 'failed' ? 'errored' : verdict;
  if (reply && verdict !== 'skipped') seen.statuses.add(reply.status);
  else if (!seen.misses.has(gap)) seen.misses.set(gap, headlineOf(result));
}

function operationCoverage(operation: Declared, seen: Seen | undefined, absence: string): OperationCoverage {
  const { key, id, place, statuses: declared } = operation;
  const received = [...(seen?.statuses ?? [])].toSorted((a, b) => a - b);
  const successes = successStatuses(declared);
  const met = new Set(received.map((status) => declarationOf(status, declared)));
  // An operation that declares only errors is covered by one of them.
  const covered = received.some(
    (status) => status < 400 || (successes.length === 0 && declarationOf(status, declared)),
  );

  const misses = new Map<CoverageGap, string>([...(seen?.misses ?? []), ['excluded', absence]]);
  if (received.length > 0) misses.set('refused', `the server answered only ${received.join(', ')}`);
  const gap = covered ? undefined : GAPS.find((one) => misses.has(one));
  const statuses = declared.map((status): StatusCoverage => {
    if (met.has(status)) return { status, covered: true };
    const isUnprovoked = covered || (gap === 'refused' && !successes.includes(status));
    return { status, covered: false, gap: isUnprovoked ? 'unprovoked' : gap };
  });
  const undeclared = received.filter((status) => declarationOf(status, declared) === undefined);
  const coverage = { key, id, place, covered, gap, reason: gap && misses.get(gap), statuses, undeclared };
  return seen?.unchecked.size ? { ...coverage, unchecked: [...seen.unchecked.values()] } : coverage;
}

function whyAbsent(journal: Journal): string {
  if (!journal.end) return 'the run did not get that far, or did not select it';
  return isShard(journal) ? 'it is not in this shard' : 'the run has no test for it';
}

export function ratioOf(items: { covered: boolean }[]): Ratio {
  const [covered, total] = [items.filter((item) => item.covered).length, items.length];
  return { covered, total, percent: total === 0 ? 100 : percentOf(covered, total) };
}
