import { dirname } from 'node:path';
import { shortPath } from '../config/index.js';
import { type Diagnostic, type Terminal, print, shellWord } from '../core/index.js';
import { isSecretName } from '../secrets/index.js';

const KEPT_RUNS_SHOWN = 5;

export interface Undelivered {
  reporter: string;
  message: string;
}

/** A delivery that has yet to succeed, with what it takes to try it again. */
export interface PendingDelivery {
  /** The name of the destination. */
  to: string;
  /** The arguments for `waybill report DIR`. Absent for a destination of the user's own code. */
  args?: string[];
  /** The flags that it needs too, whose values are secret. */
  secretFlags?: string[];
  /** Whether `report` needs the folders of other shards or services too. */
  isPart?: boolean;
}

/** An earlier run that was moved aside, because it is not delivered. */
export interface KeptRun {
  dir: string;
  pending: PendingDelivery[];
}

interface Invocation {
  dirs: string[];
  /** Further arguments that the reporters need again, such as `--config`. */
  words?: string[];
  reporterOptions?: object;
}

/** Says what failed, and gives the `waybill report` line that finishes it, without its secrets. */
export function printUndelivered(
  terminal: Terminal,
  undelivered: Undelivered[],
  { dirs, words = [], reporterOptions = {} }: Invocation,
): void {
  if (undelivered.length === 0) return;
  const reporters = [...new Set(undelivered.map(({ reporter }) => reporter))];
  const { flags, secretFlags } = flagsOf(reporters, reporterOptions);
  for (const { reporter, message } of undelivered) print(terminal, `error: ${reporter}: ${message} [undelivered]`);
  print(terminal, '  The results are safe. To deliver them, run:');
  const lines = reportLines(dirs, ['-r', reporters.join(','), ...words, ...flags], secretFlags);
  print(terminal, ...lines.map((line) => `  ${line}`));
}

/** The delivery by a built-in destination, with the options that it was given. */
export function deliveryBy(reporter: string, reporterOptions: object): PendingDelivery {
  const { flags, secretFlags } = flagsOf([reporter], reporterOptions);
  return { to: reporter, args: ['-r', reporter, ...flags], secretFlags };
}

/** A warning for each of the latest runs, and one for all the others. */
export function describeKeptRuns(runs: KeptRun[], cwd: string): Diagnostic[] {
  const code = 'undelivered-kept';
  const latest = runs.slice(-KEPT_RUNS_SHOWN).map(({ dir, pending }) => {
    const file = shortPath(dir, cwd);
    const message = `This earlier run was not delivered to ${pending.map(({ to }) => to).join(' and ')}.`;
    const hint = [
      'Its results are kept until you delete this folder, or deliver them with:',
      ...pending.flatMap((delivery) => howToDeliver(file, delivery)),
    ];
    return { code, message, place: { file }, hint: hint.join('\n') };
  });
  const [oldest] = runs;
  if (!oldest || runs.length === latest.length) return latest;
  const message = `${runs.length} runs here are not delivered. The latest ${latest.length} follow.`;
  return [{ code, message, place: { file: shortPath(dirname(oldest.dir), cwd) } }, ...latest];
}

function howToDeliver(dir: string, { to, args, secretFlags = [], isPart }: PendingDelivery): string[] {
  const lines = args
    ? reportLines([dir], args, secretFlags)
    : [`the library's report({ dirs: [${JSON.stringify(dir)}], destinations }), with your destination "${to}"`];
  return isPart ? [...lines, "and name the folders of that run's other shards or services too."] : lines;
}

function reportLines(dirs: string[], args: string[], secretFlags: string[]): string[] {
  const words = [...dirs.map((dir) => (dir.startsWith('-') ? `./${dir}` : dir)), ...args];
  const line = `waybill report ${words.map(shellWord).join(' ')}`;
  return secretFlags.length > 0 ? [line, `and give ${secretFlags.join(' and ')} again.`] : [line];
}

/** The reporters' options as flags. Of one that is secret, only the name is given. */
function flagsOf(reporters: string[], reporterOptions: object): { flags: string[]; secretFlags: string[] } {
  const all = Object.entries(reporterOptions)
    .filter(([reporter]) => reporters.includes(reporter))
    .flatMap(([reporter, options]) =>
      Object.entries(options as object).map(([option, value]) => ({
        name: `--reporter-${reporter}-${option}`,
        value,
        isSecret: isSecretName(option, 'setting'),
      })),
    );
  const plain = all.filter(({ isSecret }) => !isSecret);
  return {
    flags: plain.map(({ name, value }) => (value === true ? name : `${name}=${value}`)),
    secretFlags: all.filter(({ isSecret }) => isSecret).map(({ name }) => name),
  };
}
