// The gates are the baseline and --min-coverage. Together with the verdicts they decide whether a run passes.
import { InputError } from '../../core/index.js';
import type { Journal, Suite } from '../../journal/index.js';
import { type BaselineSettings, openBaseline } from './baseline/index.js';
import { coverageOf } from './coverage.js';
import { type ReviewedJournal, isShard } from './review.js';

export interface GateSettings extends BaselineSettings {
  minCoverage?: number;
}

export interface Gates {
  /** Throws if --min-coverage is set and no suite has a spec. */
  checkSuites(suites: Pick<Suite, 'operations'>[]): void;
  /** Applies the gates to a journal. With --update-baseline it also writes the baseline. */
  review(journal: Journal): Promise<ReviewedJournal>;
}

/** Checks the settings and reads the baseline. */
export async function openGates(settings: GateSettings, cwd: string): Promise<Gates> {
  const { minCoverage } = settings;
  const withBaseline = await openBaseline(settings, cwd);

  return {
    checkSuites(suites) {
      if (!minCoverage || suites.some(({ operations }) => operations)) return;
      throw new InputError({
        code: 'coverage-needs-spec',
        message: '--min-coverage counts the operations of a spec, and this run has none.',
        hint: 'Run with --spec, or pass --min-coverage 0.',
      });
    },
    async review(plain) {
      const journal = await withBaseline(plain);
      const reached = minCoverage && !isShard(journal) ? coverageOf(journal)?.operations : undefined;
      if (!minCoverage || !reached) return journal;
      const met = reached.covered * 100 >= minCoverage * reached.total;
      return Object.assign(journal, { minCoverage: { percent: minCoverage, met } });
    },
  };
}
