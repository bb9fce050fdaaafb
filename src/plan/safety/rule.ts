import type { Operation } from '../../openapi/index.js';
import { type Call, type Calls, type Need, targetNeed } from '../calls.js';

/** What a safety rule may look at. */
export interface Write extends Call, Pick<Calls, 'inference' | 'sampler'> {
  operation: Operation;
  /** Its required values, and its target, as far as another call makes them. */
  needs: Need[];
}

/** A write creates a record, or acts on one that the run created, on one that it did not, or on none. */
export type WriteKind = 'create' | 'own-record' | 'foreign-record' | 'no-record';

export interface SafetyRule {
  name: string;
  appliesTo: WriteKind;
  /** Why the write is unsafe, if it is. */
  check(write: Write): string | undefined;
}

/** Whether the value surely names a record that the run created. */
export function isOwned({ via, binding }: Need): boolean {
  return via === 'create' && !binding.borrowed;
}

export function ownsTarget(write: Write): boolean {
  const need = targetNeed(write, write.needs);
  return need !== undefined && isOwned(need);
}
