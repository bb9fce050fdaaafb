// Results of tests of the `access` table, as plain values.
import { passed } from './journal.js';

const replyWith = (status) => ({ status, latencyMs: 3, headers: [], bytes: 0 });

/** It was refused, as the table demands. */
export function accessTest(operation, actor, more = {}) {
  return passed(`${operation}: as ${actor}`, {
    actor,
    operation: { key: operation },
    access: { isForbidden: true, status: ['403'] },
    reply: replyWith(403),
    ...more,
  });
}

/** With an error as `status`, it is a wrong refusal. */
export function hole(operation, actor, more = {}, status = 200) {
  const could = status < 300;
  const finding = {
    side: 'provider',
    part: 'status',
    expected: could ? '403' : '200',
    actual: String(status),
    breach: { actor, operation, could },
  };
  const checks = [{ name: `${actor} may not ${operation}`, status: 'failed', findings: [finding] }];
  return accessTest(operation, actor, { verdict: 'failed', checks, reply: replyWith(status), ...more });
}
