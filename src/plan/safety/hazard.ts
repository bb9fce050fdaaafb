// A run changes only what it created.
import type { Hazard } from '../../model/index.js';
import type { Call, Calls, Need } from '../calls.js';
import { isDestructive, isRead, saysLookUp } from '../infer/index.js';
import { type Write, type WriteKind, ownsTarget } from './rule.js';
import { RULES } from './rules.js';

/** How a call could change something that the run did not create, if it could. */
export function hazardOf(call: Call, needs: Need[], { inference, sampler }: Calls): Hazard | undefined {
  const { operation } = call;
  if (!operation || isRead(operation)) return undefined;
  const isSearch = operation.method === 'POST' && saysLookUp(operation) && !isDestructive(operation);
  if (isSearch && !call.creates) return undefined;

  const write: Write = { ...call, operation, needs, inference, sampler };
  const kind = kindOf(write);
  for (const rule of RULES) {
    const reason = rule.appliesTo === kind && rule.check(write);
    if (reason) return { rule: rule.name, reason };
  }
  return undefined;
}

function kindOf(write: Write): WriteKind {
  if (write.creates) return 'create';
  if (ownsTarget(write)) return 'own-record';
  return write.target ? 'foreign-record' : 'no-record';
}
