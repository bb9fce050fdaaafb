// A run changes only what it created.
import type { Hazard } from '../../model/index.js';
import type { Call, Need } from '../call.js';
import type { Calls } from '../calls.js';
import { saysLookUp } from '../infer/index.js';
import { type Write, type WriteKind, ownsTarget, toWrite } from './rule.js';
import { RULES } from './rules.js';
import { looksDestructive, looksLikeMinting } from './words.js';

/** How a call could change something that the run did not create, if it could. */
export function hazardOf(call: Call, needs: Need[], calls: Calls): Hazard | undefined {
  const write = toWrite(call, needs, calls);
  if (!write || isSearch(call, calls)) return undefined;
  const kind = kindOf(write);
  for (const rule of RULES) {
    const reason = rule.appliesTo.includes(kind) && rule.check(write);
    if (reason) return { rule: rule.name, reason };
  }
  return undefined;
}

/** A POST that only reads, as far as its words tell. "Get a token" is none. */
export function isSearch({ operation, creates }: Call, { sampler }: Calls): boolean {
  if (operation?.method !== 'POST' || creates || !saysLookUp(operation) || looksDestructive(operation)) return false;
  return saysLookUp({ path: operation.path }) || !looksLikeMinting(operation, sampler.schemas);
}

function kindOf(write: Write): WriteKind {
  if (write.creates) return 'create';
  if (ownsTarget(write)) return 'own-record';
  return write.target ? 'foreign-record' : 'no-record';
}
