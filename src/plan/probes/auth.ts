import { isRead } from '../infer/index.js';
import { type Probe, type ProbeSubject, REFUSAL } from './probe.js';

/** No credential, and a wrong one. Any 4xx is a refusal: some servers hide a record behind a 404. */
export function* auth({ step: { request }, operation }: ProbeSubject): Generator<Probe> {
  const { security } = operation;
  if (security.length === 0 || security.some((schemes) => Object.keys(schemes).length === 0)) return;
  // A read may redirect to a login page.
  const status = isRead(operation) ? [...REFUSAL, '302', '303'] : REFUSAL;
  yield { label: 'no credential', claim: 'Refuses a request with no credential', request, status, credentials: 'none' };
  yield { label: 'a wrong credential', claim: 'Refuses a wrong credential', request, status, credentials: 'wrong' };
}
