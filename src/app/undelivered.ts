import { type Terminal, print, shellWord } from '../core/index.js';
import { isSecretName } from '../secrets/index.js';
import type { Reported } from './reporters.js';

interface Invocation {
  dirs: string[];
  /** Further arguments that the reporters need again, such as `--config`. */
  words?: string[];
  reporterOptions?: object;
}

/** Says what failed, and gives the `waybill report` line that finishes it, without its secrets. */
export function printUndelivered(
  terminal: Terminal,
  undelivered: Reported['undelivered'],
  { dirs, words = [], reporterOptions = {} }: Invocation,
): void {
  if (undelivered.length === 0) return;
  const reporters = [...new Set(undelivered.map(({ reporter }) => reporter))];
  const flags = Object.entries(reporterOptions)
    .filter(([reporter]) => reporters.includes(reporter))
    .flatMap(([reporter, options]) =>
      Object.entries(options as object).map(([option, value]) => ({
        name: `--reporter-${reporter}-${option}`,
        value,
        isSecret: isSecretName(option, 'setting'),
      })),
    );
  const line = [
    ...dirs.map((dir) => (dir.startsWith('-') ? `./${dir}` : dir)),
    '-r',
    reporters.join(','),
    ...words,
    ...flags.filter(({ isSecret }) => !isSecret).map(({ name, value }) => (value === true ? name : `${name}=${value}`)),
  ];

  for (const { reporter, message } of undelivered) print(terminal, `error: ${reporter}: ${message} [undelivered]`);
  print(terminal, '  The results are safe. To deliver them, run:', `  waybill report ${line.map(shellWord).join(' ')}`);
  const secret = flags.filter(({ isSecret }) => isSecret).map(({ name }) => name);
  if (secret.length > 0) print(terminal, `  and give ${secret.join(' and ')} again.`);
}
