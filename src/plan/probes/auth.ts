import { isRead } from '../infer/index.js';
import { type Probe, REFUSED, type Subject } from './probe.js';

/** No credential, and a wrong one. Any 4xx is a refusal: some servers hide a record behind a 404. */
export function* auth({ step: { request }, operation }: Subject): Generator<Probe> {
  const { security } = operation;
  if (security.length === 0 || security.some((schemes) => Object.keys(schemes).length === 0)) return;
  // A page may send a stranger to the login.
  const status = isRead(operation) ? [...REFUSED, '302', '303'] : REFUSED;
  yield { label: 'no credential', claim: 'Refuses a request with no credential', request, status, credentials: 'none' };
  yield { label: 'a wrong credential', claim: 'Refuses a wrong credential', request, status, credentials: 'wrong' };
}
