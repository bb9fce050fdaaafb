// Runs the local command of a fixture.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { kill, platform } from 'node:process';
import { stripVTControlCharacters } from 'node:util';
import { type Host, LONGEST_TIMER_MS } from '../core/index.js';
import type { LocalCommand } from '../model/index.js';
import type { CommandEnd } from '../runtime/index.js';
import { sleep } from './sleep.js';

const DEFAULT_COMMAND_TIMEOUT_MS = 60_000;
const VARIABLE_PREFIX = 'WAYBILL_VAR_';
/** Linux refuses to start a program with a longer environment variable. */
const MAX_VARIABLE_BYTES = 130_000;
/** How much of the end of a failed command's output is reported. */
const KEPT = { characters: 4000, lines: 15 };
/** What a command has started in the background may hold its output open for ever. */
const DRAIN_MS = 200;
const hasGroups = platform !== 'win32';

/** Values reach the command through its environment alone, so that none can become shell code. */
export async function runCommand(
  { run, cwd, timeoutMs = DEFAULT_COMMAND_TIMEOUT_MS }: LocalCommand,
  variables: Record<string, string>,
  env: Host['env'] = {},
): Promise<CommandEnd> {
  let output = '';
  let timedOut = false;
  let timer: NodeJS.Timeout | undefined;
  try {
    // In a process group of its own, the command survives Ctrl-C, and the time limit can kill its children too.
    const child = spawn(run, {
      cwd,
      env: { ...env, ...toEnvironment(variables) },
      shell: true,
      detached: hasGroups,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const streams = [child.stdout, child.stderr];
    for (const stream of streams) {
      stream.setEncoding('utf8').on('data', (text) => {
        output = (output + text).slice(-KEPT.characters);
      });
    }
    const closed = new Promise((resolve) => child.once('close', resolve));
    timer = setTimeout(
      () => {
        timedOut = true;
        killGroup(child);
      },
      Math.min(timeoutMs, LONGEST_TIMER_MS),
    );
    const [code, signal] = await once(child, 'exit');
    clearTimeout(timer);
    await Promise.race([closed, sleep(DRAIN_MS)]);
    for (const stream of streams) stream.destroy();

    if (code === 0) return {};
    const cause = signal ?? `exit code ${code}`;
    const how = timedOut ? `was stopped after ${timeoutMs / 1000} s` : `ended with ${cause}`;
    return { failure: [`the command ${how}`, ...lastLines(output)].join('\n') };
  } catch (error) {
    clearTimeout(timer);
    return { failure: `the command could not start: ${(error as Error).message}` };
  }
}

function toEnvironment(variables: Record<string, string>): Record<string, string> {
  const fits = (value: string): boolean => !value.includes('\0') && Buffer.byteLength(value) < MAX_VARIABLE_BYTES;
  const entries = Object.entries(variables).filter(([, value]) => fits(value));
  return Object.fromEntries(entries.map(([name, value]) => [VARIABLE_PREFIX + name.replace(/\W/g, '_'), value]));
}

function killGroup(child: ChildProcess): void {
  try {
    if (hasGroups && child.pid) kill(-child.pid, 'SIGKILL');
    else child.kill();
  } catch {
    // It has ended by itself just now.
  }
}

/** Drops a first line that was cut: it could begin with the rest of a secret, which the redactor would not know. */
function lastLines(output: string): string[] {
  const lines = stripVTControlCharacters(output).split(/[\r\n]+/);
  const whole = lines.slice(output.length < KEPT.characters ? 0 : 1);
  return whole.filter((line) => line.trim() !== '').slice(-KEPT.lines);
}
