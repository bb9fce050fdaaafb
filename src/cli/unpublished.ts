import { flagOf } from '../config/index.js';
import { type Host, print, shellWord } from '../core/index.js';
import type { PactVerdict } from '../integrations/pact/index.js';
import type { Ending } from './exit-code.js';

type Flags = Partial<Record<'brokerUrl' | 'appVersion' | 'branch' | 'config', string>>;

/** Names the verdicts that the broker did not take, and the line that sends them again. */
export function withUnpublished(
  ending: Ending,
  verdicts: PactVerdict[],
  { dirs, flags, host }: { dirs: string[]; flags: Flags; host: Host },
): Ending {
  const lost = verdicts.filter(({ undelivered }) => undelivered);
  if (lost.length === 0) return ending;
  const { config, appVersion, branch } = flags;
  const given = { config, brokerUrl: flags.brokerUrl?.replace(/\/\/[^/]*@/, '//'), appVersion, branch };
  const words = Object.entries(given).flatMap(([name, value]) => (value === undefined ? [] : [flagOf(name), value]));
  const line = [...dirs, '-r', 'cli', '--publish', ...words].map(shellWord).join(' ');
  for (const { suite, undelivered } of lost) print(host.err, `error: ${suite}: ${undelivered} [undelivered]`);
  print(host.err, '  The results are safe. To publish them, run:', `  waybill report ${line}`);
  return { ...ending, undelivered: true };
}
