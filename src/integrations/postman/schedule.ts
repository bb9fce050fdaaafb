import { CronPattern } from 'croner';
import { InputError } from '../../core/index.js';

export interface CronSchedule {
  cron: string;
  timezone?: string;
}

export function readCronSchedule(written: string, timezone: string | undefined): CronSchedule {
  const cron = written.trim().replace(/\s+/g, ' ');
  const refuse = (message: string, hint: string): never => {
    throw new InputError({ code: 'monitor-schedule-invalid', message, hint });
  };
  const example = 'For every six hours, write --monitor "0 */6 * * *".';
  if (cron.split(' ').length !== 5 || !timesOf(cron)) refuse(`"${cron}" is not a cron pattern of five fields`, example);
  if (/^\*(\/1)? /.test(cron)) refuse('Postman runs no monitor every minute', example);
  try {
    Intl.DateTimeFormat('en', { timeZone: timezone });
  } catch {
    refuse(`"${timezone}" is not a time zone`, 'Use an IANA name, such as Europe/Paris or UTC.');
  }
  return { cron, timezone };
}

/** Compares the times and not the text, because Postman gives a pattern back with a field for seconds. */
export function sameSchedule(one: CronSchedule, other: CronSchedule | undefined): boolean {
  return other !== undefined && one.timezone === other.timezone && timesOf(one.cron) === timesOf(other.cron);
}

/** The minutes, hours, days, months and weekdays that a pattern allows, if it is one. */
function timesOf(cron: string): string | undefined {
  try {
    const { minute, hour, day, month, dayOfWeek } = new CronPattern(cron);
    return JSON.stringify([minute, hour, day, month, dayOfWeek]);
  } catch {
    return undefined;
  }
}
