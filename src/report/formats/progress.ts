import { type Host, colorsFor, print, printable, shorten } from '../../core/index.js';
import { type Result, isFailure } from '../../model/index.js';
import { Secrets } from '../../secrets/index.js';
import { MARKS, TINTS, formatDuration, titleOf } from '../analysis/index.js';
import { openLiveLine } from './live-line.js';

/** A longer run gets a line for every `TESTS_A_LINE` results, and not for each. */
const MOST_LISTED = 100;
const TESTS_A_LINE = 50;

interface Progress {
  result(result: Result): void;
  stop(): void;
}

/** One live line on a terminal, else plain lines. */
export function createProgress(host: Host, total: number): Progress {
  const { err } = host;
  const colors = colorsFor(host, err);
  const line = openLiveLine(host);
  let [done, bad] = [0, 0];

  return {
    result(result) {
      const { verdict, reply } = result;
      const title = printable(titleOf(result));
      done += 1;
      if (isFailure(result)) bad += 1;
      const tally = `${done}/${Math.max(total, done)}`;
      const trouble = bad > 0 ? `  ${MARKS.failed} ${bad}` : '';
      if (line) {
        const room = Math.max(1, (err.columns || 80) - tally.length - trouble.length - 3);
        line.show(`${tally}${colors.red(trouble)}  ${colors.dim(shorten(title, room))}`);
        return;
      }
      if (total > MOST_LISTED) {
        if (done % TESTS_A_LINE === 0) err.write(`${tally}${colors.red(trouble)}  ${colors.dim(title)}\n`);
        return;
      }
      const facts = [verdict === 'passed' ? '' : verdict, reply?.status, reply && formatDuration(reply.latencyMs)];
      const mark = colors[TINTS[verdict]](MARKS[verdict]);
      err.write(`${mark} ${title} ${colors.dim(`(${facts.filter(Boolean).join(', ') || verdict})`)}\n`);
    },
    stop: () => line?.clear(),
  };
}

interface Beginning {
  total: number;
  suites: { name: string; servers?: string[]; replacedServers?: string[] }[];
  secrets: string[];
}

export function printServers({ err }: Host, { suites, secrets }: Omit<Beginning, 'total'>, doing = 'Testing'): void {
  const known = new Secrets({ insideWords: true });
  for (const secret of secrets) known.add(secret);
  for (const { name, servers = [], replacedServers = [] } of suites) {
    if (servers.length === 0) continue;
    const instead = replacedServers.length > 0 ? `, in place of ${replacedServers.join(' and ')}` : '';
    print(err, known.maskAll(`${doing} "${name}" at ${servers.join(' and ')}${instead}`));
  }
}

interface RunEvents<Live> {
  onStart?(live: Live): void;
  onResult?(result: Result): void;
}

/** A run's `hooks`, which also print the servers under test, and the progress if `cli` is among the reporters. */
export function withProgress<Live extends Beginning>(
  hooks: RunEvents<Live>,
  reporters: readonly string[],
  host: Host,
): { events: RunEvents<Live>; stop(): void } {
  let progress: Progress | undefined;
  return {
    events: {
      onStart(live) {
        printServers(host, live);
        if (reporters.includes('cli')) progress = createProgress(host, live.total);
        hooks.onStart?.(live);
      },
      onResult(result) {
        progress?.result(result);
        hooks.onResult?.(result);
      },
    },
    stop: () => progress?.stop(),
  };
}
