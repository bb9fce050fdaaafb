// Takes from a reply what later steps need.
import { toText, variablesIn } from '../../core/index.js';
import { DEFAULT_ACTOR } from '../../model/index.js';
import type { HostRequest } from '../host.js';
import type { IsCredential, RecordContext } from '../records/index.js';
import { type Received, findValue, secretsIn } from '../reply/index.js';
import type { CapturedValue } from '../state.js';

/** One value for each capture of the step. The secrets among them go into its report. */
export function takeCaptures(
  { host, step, report, values }: RecordContext,
  request: HostRequest,
  received: Received,
  isCredential: IsCredential,
): CapturedValue[] {
  const { actor = DEFAULT_ACTOR, captures = [] } = step;
  const asSent = values([]);
  return captures.map((capture) => {
    const value = findValue(capture, received, asSent, request);
    const secrets = secretsIn(capture, value, isCredential(capture.variable));
    if (secrets.length > 0) report.secrets = [...(report.secrets ?? []), ...secrets];
    const skipReason = value === undefined ? capture.skipReason : undefined;
    const [cookie] = capture.from.flatMap((source) => ('cookie' in source ? { actor, name: source.cookie } : []));
    const forCleanup = step.serves && true;
    return { variable: capture.variable, step: host.item.name, value, skipReason, cookie, forCleanup };
  });
}

/** Hands a capture to hand-written requests, as a variable of the environment. */
export function expose({ host, report }: RecordContext, { variable: name, value }: CapturedValue): void {
  if (value === undefined) return;
  const text = toText(value);
  // Postman would fill such a value in again, with the user's secrets if it names them.
  if (variablesIn(text).length === 0) return host.variables.setInEnvironment(name, text);
  const expected = 'a value without {{variables}}, to hand to hand-written requests';
  report.warnings = [
    ...(report.warnings ?? []),
    { side: 'provider', part: 'capture', at: name, expected, actual: 'one with them' },
  ];
}
