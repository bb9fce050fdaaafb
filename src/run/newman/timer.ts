const MIN_TICKS = 10;
const LONGEST_TICK_MS = 100;

/**
 * Calls `expire` after `ms`, and returns a function that cancels this. The lanes of a thread hold each other up, and one
 * lane's slow script must not use up the time of another. So a stall of any length counts as one tick.
 */
export function startTimer(ms: number, expire: () => void): () => void {
  const tickMs = Math.min(Math.ceil(ms / MIN_TICKS), LONGEST_TICK_MS);
  let leftMs = ms;
  const ticking = setInterval(() => {
    leftMs -= tickMs;
    if (leftMs > 0) return;
    clearInterval(ticking);
    expire();
  }, tickMs);
  return () => clearInterval(ticking);
}
