import type { VerifiedPact } from '../../../journal/index.js';
import type { Result } from '../../../model/index.js';
import type { Operation } from '../../../openapi/index.js';
import type { Interaction, Pact } from '../types.js';

/** A pact, with what the broker says of it. */
export interface ChosenPact extends Pick<VerifiedPact, 'tolerated' | 'links'> {
  pact: Pact;
  /** Tells it from another pact of the same consumer. */
  label?: string;
  notices: { when: string; text: string }[];
}

/** An interaction, and whether this run verifies it. */
export interface Task {
  pact: Pact;
  interaction: Interaction;
  /** The one of the spec that it calls. */
  operation?: Operation;
  /** Why it is left out. */
  skip?: string;
  /** It is left to another service. */
  unclaimed?: boolean;
}

/** What became of an interaction. */
export type Finish = Pick<Result, 'verdict' | 'reason' | 'blockedBy' | 'checks' | 'request' | 'reply'> &
  Partial<Pick<Result, 'warnings'>>;
