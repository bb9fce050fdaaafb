import { count, printable, shorten } from '../../core/index.js';
import { describeFailing, failingKeys, formatTime } from './summary.js';
import type { RunRecord } from './types.js';

const FAILURES_NAMED = 10;
const LONGEST_LINE = 700;

/** The text for the webhook, if the failing tests are not those that were last announced. */
export function alertFor(run: RunRecord, stored: string[], subject: string): string | undefined {
  const currentKeys = new Map(run.failures.map(({ formerKey, key }) => [formerKey, key]));
  const announced = stored.map((key) => currentKeys.get(key) ?? key);
  const before = new Set(announced);
  const now = new Set(failingKeys(run));
  if (now.size === before.size && announced.every((key) => now.has(key))) return undefined;

  const isNew = (key: string): boolean => before.size > 0 && !before.has(key);
  const failures = run.failures.toSorted((a, b) => Number(isNew(b.key)) - Number(isNew(a.key)));
  const named = failures.slice(0, FAILURES_NAMED).map(({ key, title, exchange, reason }) => {
    return `• ${isNew(key) ? 'New: ' : ''}${title}${exchange && ` (${exchange})`}: ${reason}`;
  });
  const gone = announced.filter((key) => !now.has(key)).length;
  const lines = [
    `${run.passed ? '✅ Recovered' : '❌ Failing'}: ${subject}, ${describeFailing(run)}`,
    run.problem?.message.replace(/\n\s*/g, ' '),
    ...named,
    failures.length > named.length && `…and ${failures.length - named.length} more`,
    !run.passed && !run.problem && !run.hasBailed && gone > 0 && `No longer failing: ${gone}`,
    run.leftovers > 0 && `${count(run.leftovers, 'change')} left on the server`,
    `Run ${run.number}, ${formatTime(run.startedAt)}`,
  ];
  return lines.flatMap((line) => (line ? escapeForSlack(shorten(printable(line), LONGEST_LINE)) : [])).join('\n');
}

/** In Slack, `<!channel>` calls everybody and `<url|text>` disguises a link. Slack knows no other entities than these. */
function escapeForSlack(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
