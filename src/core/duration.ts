const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const PART = /(\d+(?:\.\d+)?) ?(ms|s|m|h|d) ?/gy;

/** Node fires a timer that is longer than this at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Milliseconds in `500ms`, `30s` or `1h30m`. A bare number is milliseconds, as in Newman's flags. */
export function parseDuration(text: string | number): number | undefined {
  const written = String(text).trim();
  if (/^\d+$/.test(written)) return Number(written);
  const parts = [...written.matchAll(PART)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== written) return undefined;
  return Math.round(parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNIT_MS[unit] ?? 0), 0));
}
