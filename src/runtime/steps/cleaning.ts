// What a clean-up does after a reply: try again, leave the record to another user, or go on to the next record.
import type { TrackedRecord } from '../../model/index.js';
import {
  type IsCredential,
  type RecordContext,
  credentialsToTry,
  giveUp,
  hasSwitchedUser,
  isRefusedToSender,
  nextToClean,
  noteRefusal,
  waitBeforeCleaningAgain,
} from '../records/index.js';
import type { Received } from '../reply/index.js';
import type { Attempt, ChecksOrWait } from './attempt.js';
import { afterRefusal } from './repeat.js';

export class Cleaning {
  constructor(
    private readonly context: RecordContext,
    private readonly attempt: Attempt,
    private readonly isCredential: IsCredential,
  ) {}

  /** For as long as it is not known to be gone. Undefined for a step that is no clean-up. */
  get record(): TrackedRecord | undefined {
    const { record } = this.attempt;
    return record && this.context.state.createdRecords.find(({ id }) => id === record.id);
  }

  /** Whether the request has gone out as somebody other than the run's own user. */
  isAnotherUser(): boolean {
    const { state } = this.context;
    const { step, record } = this.attempt;
    if (step.actor !== undefined) return true;
    if (!record) return hasSwitchedUser(state, this.isCredential);
    return credentialsToTry(state, record, this.isCredential).length > 1;
  }

  /** Undefined if the reply is to be judged. */
  tryAgain(received: Received | undefined): ChecksOrWait | undefined {
    const { record, attempt, context } = this;
    if (!record || !context.host.canRepeat) return undefined;
    if (received && isRefusedToSender(received.status) && this.isAnotherUser()) {
      const hasRenewedToken = afterRefusal(attempt, context.state, received.status) !== undefined;
      if (!hasRenewedToken) noteRefusal(context.state, record, attempt.step.actor);
      return { checks: [], wait: 0, from: attempt.retries.start };
    }
    const wait = waitBeforeCleaningAgain(context, record, received, attempt.retries);
    if (wait === undefined) return undefined;
    attempt.retries.waits += 1;
    return { checks: [], wait };
  }

  goOn(status: number | undefined): void {
    const { record, attempt, context } = this;
    if (!attempt.record) return;
    if (record) giveUp(context, record, status === 404);
    if (nextToClean(context.state, attempt.step)) context.host.repeat(attempt.retries.start);
  }
}
