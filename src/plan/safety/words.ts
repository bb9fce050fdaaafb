// The English words that make a write dangerous. `--reversible` does not depend on them.
import { isVariable, segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import type { Schemas } from '../../schema/index.js';
import {
  isDestructive,
  normalName,
  replyEntities,
  says,
  saysCreate,
  saysDelete,
  saysEndSession,
  saysWipe,
} from '../infer/index.js';

const saysPay = says(
  'pay payment payments payout payouts charge charges checkout purchase purchases buy refund refunds withdraw withdrawal withdrawals topup',
);
const saysClaim = says(
  'setup install init initialize initialise bootstrap claim onboard onboarding wizard seal unseal migrate upgrade',
);
const saysCredential = says(
  'token tokens key keys apikey apikeys secret secrets credential credentials certificate certificates password passwords jwt',
);
const CREDENTIAL_FIELD = /^((access|api|auth|client|refresh|private|secret)(token|key|secret)|token|secret|jwt)$/;

/** `/cache/purge/all` is as dangerous as `/cache/purge`. */
function inAnySegment(operation: Operation, saysIt: (worded: { path: string }) => boolean): boolean {
  const literals = segmentsOf(operation.path).filter((segment) => !isVariable(segment));
  return saysIt(operation) || literals.some((path) => saysIt({ path }));
}

export function looksDestructive(operation: Operation): boolean {
  return isDestructive(operation) || [saysDelete, saysWipe, saysEndSession].some((one) => inAnySegment(operation, one));
}

export function looksLikeCreating(operation: Operation): boolean {
  return operation.method === 'POST' && inAnySegment(operation, saysCreate);
}

export function looksLikePaying(operation: Operation): boolean {
  return inAnySegment(operation, saysPay);
}

export function looksLikeClaiming(operation: Operation): boolean {
  return inAnySegment(operation, saysClaim);
}

export function looksLikeMinting(operation: Operation, schemas: Schemas): boolean {
  const replied = replyEntities(operation, [], schemas).flatMap(({ shape }) => Object.keys(shape.properties ?? {}));
  return inAnySegment(operation, saysCredential) || replied.some((name) => CREDENTIAL_FIELD.test(normalName(name)));
}
