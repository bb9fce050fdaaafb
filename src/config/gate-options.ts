import { Expected, type Kind, text, toggle } from './kinds.js';
import type { Options } from './option.js';

const percent: Kind<number, number | string> = {
  arity: 'one',
  schema: { anyOf: [{ type: 'number', minimum: 0, maximum: 100 }, { type: 'string' }] },
  read(raw) {
    const number = Number(typeof raw === 'object' ? NaN : /^\s*(\d*\.?\d+)\s*%?\s*$/.exec(String(raw))?.[1]);
    // 0.8 is meant as 80, and would let nearly every run pass.
    if (number === 0 || (number >= 1 && number <= 100)) return number;
    throw new Expected('a percentage from 1 to 100, such as 80, or 0 for none');
  },
};

/** What, beside its verdicts, decides whether a run is green. */
export const gateOptions = {
  minCoverage: { kind: percent, value: 'PERCENT', describe: "Fail if fewer of the spec's operations were exercised" },
  baseline: { kind: text, value: 'FILE', path: true, describe: 'Known failures, which do not fail the run' },
  updateBaseline: { kind: toggle, scope: 'none', describe: "Write this run's failures to the --baseline file" },
} satisfies Options;
