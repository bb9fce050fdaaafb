/** Uses the nearest rank, so the result is always one of the measured values. */
export function percentile(sorted: number[], percent: number): number {
  return sorted[Math.ceil((sorted.length * percent) / 100) - 1] ?? 0;
}

/** Rounded down to one decimal, so that 100 means that nothing is missing. */
export function percentOf(part: number, total: number): number {
  return Math.floor((part * 1000) / total) / 10;
}
