// A run changes only what it created.
import type { Hazard } from '../../model/index.js';
import type { Call, Calls, Need } from '../calls/index.js';
import { isDestructive, isRead, saysLookUp } from '../infer/index.js';
import { type SafetyRule, type Write, type WriteKind, ownsTarget } from './rule.js';
import {
  bulkChange,
  foreignParent,
  foreignPathRecord,
  foreignRecord,
  foreignReference,
  globalChange,
  globalDestructive,
  madeUpId,
  move,
  overwrite,
} from './rules.js';

/** The first rule that gives a reason wins. */
const RULES: SafetyRule[] = [
  overwrite,
  foreignParent,
  bulkChange,
  move,
  foreignPathRecord,
  foreignRecord,
  globalDestructive,
  globalChange,
  madeUpId,
  foreignReference,
];

/** How a call could change something that the run did not create, if it could. */
export function hazardOf(call: Call, needs: Need[], { inference, samples }: Calls): Hazard | undefined {
  const { operation } = call;
  if (!operation || isRead(operation)) return undefined;
  const isSearch = operation.method === 'POST' && saysLookUp(operation) && !isDestructive(operation);
  if (isSearch && !call.creates) return undefined;

  const write: Write = { ...call, operation, needs, inference, samples };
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
