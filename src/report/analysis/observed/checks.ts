// A loss in a reply is a failed check of its test, so that every report and destination shows it.
import { type Place, cached, count } from '../../../core/index.js';
import type { LocatedCheck, LocatedFinding, NewRecord, Result } from '../../../model/index.js';
import { anyIndex } from '../causes.js';
import { OBSERVED_KEYWORD } from '../observed-review.js';
import { type ReviewedJournal, isKnown } from '../review.js';
import { failuresOf } from '../wording.js';
import { ITEMS, type PathStep, pathOf } from './paths.js';

/** If an object has lost more fields than this, they make one finding. */
const MOST_APART = 3;
const MOST_NAMED = 10;

const LOSS = { side: 'provider', part: 'body', keyword: OBSERVED_KEYWORD } as const;

export interface LostField {
  path: string;
  steps: PathStep[];
  /** The schema that declares it. */
  pointer?: string;
  /** Its line in the file. */
  place?: Place;
}

/** One check, or none if nothing is lost but what the spec requires, and its check has named. */
export function fieldChecks(result: Result, lost: LostField[]): LocatedCheck[] {
  const required = failuresOf(result).filter(({ side, keyword }) => side === 'provider' && keyword === 'required');
  const named = new Set(required.filter((finding) => !isKnown(finding)).map(({ at = '' }) => anyIndex(at)));
  const byParent = new Map<string, LostField[]>();
  for (const field of lost.filter(({ path }) => !named.has(path))) {
    cached(byParent, pathOf(field.steps.slice(0, -1)), () => []).push(field);
  }
  const findings = [...byParent].flatMap(([parent, fields]) =>
    fields.length > MOST_APART ? aboutAll(parent, fields) : fields.map(aboutOne),
  );
  return findings.length > 0 ? [{ name: 'Has the fields that always came', status: 'failed', findings }] : [];
}

function aboutOne({ path, steps, pointer, place }: LostField): LocatedFinding {
  // No item of a list has it, so the first stands for all.
  const keys = steps.map((step) => (typeof step === 'object' ? step.name : step === ITEMS ? 0 : '*'));
  return {
    ...LOSS,
    at: path,
    keys,
    expected: 'a value as in earlier runs',
    actual: 'nothing',
    pointer,
    writtenAt: place,
  };
}

function aboutAll(parent: string, fields: LostField[]): LocatedFinding {
  const [{ pointer, place }] = fields as [LostField];
  const names = fields.map(({ path }) => path.slice(parent.length).replace(/^\./, ''));
  const list = names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ', …' : '');
  const expected = `${count(names.length, 'field')} as in earlier runs (${list})`;
  return { ...LOSS, at: parent, expected, actual: 'none of them', pointer, writtenAt: place };
}

export function newRecordCheck({ step, list }: NewRecord, place?: Place): LocatedCheck {
  const actual = list === 'is-empty' ? 'an empty list' : 'a list without it';
  const finding = { ...LOSS, expected: `the record that "${step}" has just created`, actual, writtenAt: place };
  return { name: 'Lists the new record', status: 'failed', findings: [finding] };
}

/** `checks` are by the id of their result. The baseline holds none of them, so their tests are no longer known. */
export function withFailedChecks(journal: ReviewedJournal, checks: Map<string, LocatedCheck[]>): ReviewedJournal {
  if (checks.size === 0) return journal;
  const counts = { ...journal.counts };
  const baseline = journal.baseline && { ...journal.baseline, known: { ...journal.baseline.known } };
  for (const result of journal.results()) {
    if (!checks.has(result.id)) continue;
    counts[result.verdict] -= 1;
    counts.failed += 1;
    if (baseline && isKnown(result)) baseline.known.failed -= 1;
  }

  function* results(): Iterable<Result & { known?: boolean }> {
    for (const result of journal.results()) {
      const failed = checks.get(result.id);
      if (!failed) yield result;
      else
        yield {
          ...result,
          verdict: 'failed',
          reason: undefined,
          known: undefined,
          checks: [...result.checks, ...failed],
        };
    }
  }
  return { ...journal, counts, baseline, results };
}
