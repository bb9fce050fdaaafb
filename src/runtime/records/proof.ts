// What the reply to a create shows: which record it is, and whether the run has made it.
import type { Capture, CreatedRecord, Creation, ProofRules } from '../../model/index.js';
import { headerValue } from '../host.js';
import { type Received, asType } from '../reply/index.js';
import { idInName } from '../request/index.js';
import type { CapturedValue } from '../state.js';
import type { RecordContext } from './context.js';
import { wasListed } from './lists.js';
import { keyAt } from './locations.js';
import { findKeys, marksOf, showsMark } from './marks.js';
import { findOwn, identify } from './tracking.js';

/** What is known of the record that a create has answered with. */
export interface Claim {
  /** One for each capture of the step. */
  captured: CapturedValue[];
  identity?: CreatedRecord['identity'];
  /** Why the record is not proved to be new. Absent if it is. */
  doubt?: string;
  /** It was there before, whatever else is found. */
  isOld?: boolean;
}

const NO_ID = 'its reply does not tell which record it made';

export function toClaim(context: RecordContext, creation: Creation, given: CapturedValue[], reply: Received): Claim {
  const { proof } = creation;
  if (!proof) {
    const identity = identify(creation, context.values(given));
    return { captured: given, identity, doubt: identity ? undefined : NO_ID };
  }
  const marks = marksOf(context);
  const located = keyAt(headerValue(reply.headers, 'location'), proof, context.reader.baseUrl);
  const keys = given.map((value, index) =>
    readKey(context.step.captures?.[index] as Capture, value, reply, marks, located),
  );
  const captured = keys.map((key) => key.captured);
  const identity = identify(creation, context.values(captured));
  const claim = { captured, identity };
  if (identity && (showsMark(identity, marks) || findOwn(context.state, creation.resource, identity))) return claim;

  if (identity && wasListed(context, creation, identity)) {
    return { ...claim, isOld: true, doubt: 'it answered with a record that an earlier list had shown' };
  }
  const { status } = reply;
  if (status === 200 && ['200', '201'].every((one) => proof.statuses.includes(one))) {
    return { ...claim, isOld: true, doubt: 'it answered 200, where the spec has a 201 for a new record' };
  }
  if (!identity) return { ...claim, doubt: NO_ID };

  const inBody = keys.filter(({ found }) => found.all.length > 0).map(({ found }) => found);
  const echoes = inBody.length > 0 ? inBody.some(({ marked }) => marked !== undefined) : showsMark(reply.json, marks);
  if (echoes && (status !== 202 || proof.repliesWithRecord)) return claim;
  if (inBody.some(({ all }) => all.length > 1)) return { ...claim, doubt: 'it answered with several records' };
  const isLocated = Object.values(identity).some((part) => String(part) === located);
  const name = String(Object.values(identity).at(-1));
  const isStandardCreate = status === 200 && proof.collection !== undefined && idInName(name, proof.collection);
  if (isStandardCreate || status === 201 || (status === 202 && isLocated)) return claim;
  return { ...claim, doubt: whyUnproved(status, proof) };
}

function whyUnproved(status: number, { statuses }: ProofRules): string {
  if (status === 202) return 'it answered 202, with an id that may be that of a job';
  if (statuses.includes('201')) return `it answered ${status}, where the spec has a 201 for a new record`;
  return `it answered ${status}, and no reply showed a value that was made for the new record`;
}

/** Takes a key from the marked record, if the reply has several, and none from a `Location` on another route. */
function readKey(
  { from, isKey, as }: Capture,
  captured: CapturedValue,
  { json }: Received,
  marks: string[],
  located: string | undefined,
): { captured: CapturedValue; found: ReturnType<typeof findKeys> } {
  const paths = isKey ? from.flatMap((source) => ('body' in source ? source.body : [])) : [];
  const found = findKeys(json, paths, marks);
  if (found.marked !== undefined) return { captured: { ...captured, value: asType(found.marked, as) }, found };
  const isFromLocation = isKey && found.all.length === 0 && from.some((source) => 'segment' in source);
  if (!isFromLocation || captured.value === undefined || located !== undefined) return { captured, found };
  const skipReason = 'its Location is on another route, and names no record of this one';
  return { captured: { ...captured, value: undefined, skipReason }, found };
}
