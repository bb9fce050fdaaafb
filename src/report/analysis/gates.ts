// The gates are the baseline, --observed and --min-coverage. Together with the verdicts they decide whether a run passes.
import { InputError } from '../../core/index.js';
import type { Journal, Suite } from '../../journal/index.js';
import { type BaselineSettings, openBaseline } from './baseline/index.js';
import { coverageOf } from './coverage.js';
import { type ObservedSettings, openObserved } from './observed/index.js';
import { type ReviewedJournal, isShard } from './review.js';

export interface GateSettings extends BaselineSettings, ObservedSettings {
  minCoverage?: number;
}

export interface Gates {
  /** Throws if --min-coverage is set and no suite has a spec. */
  checkSuites(suites: Pick<Suite, 'operations'>[]): void;
  /** Applies the gates to a journal. With --update-baseline or --update-observed it also writes their files. */
  review(journal: Journal): Promise<ReviewedJournal>;
}

/** Checks the settings and reads the files. */
export async function openGates(settings: GateSettings, cwd: string): Promise<Gates> {
  const { minCoverage, observed, updateObserved } = settings;
  const withBaseline = await openBaseline(settings, cwd);
  const withObserved = observed !== undefined || updateObserved ? await openObserved(settings, cwd) : undefined;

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
      // In this order, --update-baseline cannot accept a loss.
      const known = await withBaseline(plain);
      const journal = (await withObserved?.(known)) ?? known;
      const reached = minCoverage && !isShard(journal) ? coverageOf(journal)?.operations : undefined;
      if (!minCoverage || !reached) return journal;
      const met = reached.covered * 100 >= minCoverage * reached.total;
      return Object.assign(journal, { minCoverage: { percent: minCoverage, met } });
    },
  };
}
