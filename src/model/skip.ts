import { variable } from '../core/index.js';

/** Why a step is not sent. */
export type Skip =
  | { kind: 'override'; reason: string }
  | { kind: 'read-only' }
  | { kind: 'unsafe'; hazard: Hazard }
  /** A test of the `access` table, which a hole would make unsafe. */
  | { kind: 'unsafe-access'; hazard: Hazard }
  /** `from` is the name of the skipped step that would have captured the variable. */
  | { kind: 'missing-value'; variable: string; from: string };

/** How a request could change something that the run did not create. */
export interface Hazard {
  /** The name of the safety rule that found it. */
  rule: string;
  reason: string;
}

export function describeSkip(skip: Skip): string {
  switch (skip.kind) {
    case 'override':
      return skip.reason;
    case 'read-only':
      return '--read-only sends no write';
    case 'unsafe':
      return `${skip.hazard.reason}; name it in an override to send it`;
    case 'unsafe-access':
      return `a hole could do lasting harm: ${skip.hazard.reason}; a scenario can send it`;
    case 'missing-value':
      return `it needs ${variable(skip.variable)} from "${skip.from}", which is skipped`;
  }
}
