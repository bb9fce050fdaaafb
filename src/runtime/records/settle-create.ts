// Turns the note of a create into what has come of it.
import type { Creation, TrackedRecord } from '../../model/index.js';
import type { Received } from '../reply/index.js';
import type { CapturedValue } from '../state.js';
import type { RecordContext } from './context.js';
import { CreateFollower, type FollowedClaim } from './follow-create.js';
import { toSearch } from './intent.js';
import { toClaim } from './proof.js';
import { fillUrl } from './reader.js';
import { findOwn, hasLostParent, isDeletable, track, untrack } from './tracking.js';
import { versionsIn } from './versions.js';

/** For a success. `done` gets the step's captures, with what is known of their record. */
export function settleCreate(
  context: RecordContext,
  intent: TrackedRecord,
  given: CapturedValue[],
  reply: Received,
  done: (captured: CapturedValue[]) => void,
): void {
  const creation = context.step.creates as Creation;
  new CreateFollower(context, creation, toClaim(context, creation, given, reply), reply).follow((claim) => {
    const { doubt } = claim;
    const address = fillUrl(creation.address, context.values(claim.captured));
    const uncertain = (doubt !== undefined && reply.status !== 201) || undefined;
    const answered = { ...intent, outcome: undefined, uncertain, address };
    const record = doubt === undefined ? asOwn(context, answered, claim, reply) : asUnproved(context, answered, claim);
    track(context, record);
    // Only a server that has handed out one id twice can have deleted the parent already.
    if (!isDeletable(record) && hasLostParent(context.state, record)) untrack(context, record);
    if (record.id !== intent.id) untrack(context, intent);

    const unproved = `the ${creation.resource} is only read, as nothing proves that the run made it: ${doubt}`;
    const isDeferred = reply.status === 202;
    done(
      claim.captured.map((captured, index): CapturedValue => {
        if (doubt === undefined) return { ...captured, record: record.id };
        if (!context.step.captures?.[index]?.isKey || !creation.proof) return captured;
        if (captured.value === undefined) return isDeferred ? { ...captured, skipReason: unproved } : captured;
        // A read by the id of a job would only fail.
        return isDeferred ? { ...captured, value: undefined, skipReason: unproved } : { ...captured, unproved };
      }),
    );
  });
}

function asOwn(context: RecordContext, made: TrackedRecord, claim: FollowedClaim, reply: Received): TrackedRecord {
  const { stays } = context.step.creates as Creation;
  const { identity = {}, seen, shownBy } = claim;
  const others = { ...context.state, createdRecords: context.state.createdRecords.filter(({ id }) => id !== made.id) };
  // A server may answer a second create with the record of the first.
  const known = findOwn(others, made.resource, identity);
  const versions = versionsIn(shownBy ?? reply);
  return {
    ...(known ?? made),
    identity,
    search: undefined,
    undeletable: stays !== undefined || undefined,
    reason: stays,
    seen: seen ?? known?.seen,
    versions: Object.keys(versions).length > 0 ? versions : undefined,
  };
}

/** It may not be visible yet, so Teardown looks for it once more. */
function asUnproved(
  context: RecordContext,
  made: TrackedRecord,
  { identity = {}, doubt, isOld }: FollowedClaim,
): TrackedRecord {
  const creation = context.step.creates as Creation;
  const search = isOld || creation.stays !== undefined ? undefined : toSearch(context, creation);
  const reason = isOld ? `${doubt}, so it may have changed an old one` : `the run does not delete it, as ${doubt}`;
  return { ...made, identity, search, undeletable: !search, reason };
}
