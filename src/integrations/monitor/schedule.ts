import { setTimeout as sleep } from 'node:timers/promises';
import { Cron } from 'croner';
import { InputError, parseDuration } from '../../core/index.js';

/** Timers pause while the machine is suspended, so a long wait checks the clock this often. */
const LONGEST_SLEEP_MS = 30_000;

export interface Schedule {
  label: string;
  /** When the next run is due, if ever. Runs that fell due during another run are skipped. */
  next(now: number, lastStartedAt?: number): number | undefined;
}

export function readSchedule(given: { every?: string; cron?: string; timezone?: string; runs?: number }): Schedule {
  const { every, cron, timezone, runs } = given;
  if (every !== undefined && cron !== undefined) throw badSchedule('--every and --cron are both set', 'Keep one.');
  if (cron !== undefined) return cronSchedule(cron, timezone);
  if (every === undefined && runs !== 1) {
    throw badSchedule(
      'There is no schedule',
      'Pass --every 15m, or --cron "*/15 * * * *", or --runs 1 for a single run.',
    );
  }
  const interval = parseDuration(every ?? 0) ?? 0;
  return {
    label: every === undefined ? 'once' : `every ${every}`,
    next: (now, lastStartedAt) => (lastStartedAt === undefined ? now : Math.max(now, lastStartedAt + interval)),
  };
}

function cronSchedule(pattern: string, timezone: string | undefined): Schedule {
  const zone = resolveZone(timezone);
  const hint = 'Quote five fields (minute, hour, day, month, weekday), like "*/15 8-18 * * MON-FRI".';
  try {
    const cron = new Cron(pattern, { timezone: zone });
    const next = (now: number): number | undefined => cron.nextRun(new Date(now))?.getTime();
    if (next(Date.now()) === undefined) throw new Error('its time never comes');
    return { label: `at "${pattern}" (${zone})`, next };
  } catch (error) {
    throw badSchedule(`--cron cannot be used: ${(error as Error).message.replace(/^Cron\w*: /, '')}`, hint);
  }
}

function resolveZone(timeZone: string | undefined): string {
  try {
    const resolved = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
    return timeZone ?? resolved;
  } catch {
    throw badSchedule(`There is no time zone "${timeZone}"`, 'Use a name like Europe/Berlin or UTC.');
  }
}

function badSchedule(message: string, hint: string): InputError {
  return new InputError({ code: 'bad-schedule', message, hint });
}

/** Returns early when `signal` aborts. */
export async function waitUntil(time: number, signal: AbortSignal): Promise<void> {
  while (!signal.aborted && Date.now() < time) {
    await sleep(Math.min(time - Date.now(), LONGEST_SLEEP_MS), undefined, { signal }).catch(() => undefined);
  }
}
