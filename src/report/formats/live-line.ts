import type { Host } from '../../core/index.js';

const CLEAR_LINE = '\r\u001b[2K';

export interface LiveLine {
  /** Replaces the line. The text must be printable. */
  show(text: string): void;
  clear(): void;
}

/** One line of stderr that is written over. Undefined in CI and in a file, where each would stay. */
export function openLiveLine({ err, env }: Host): LiveLine | undefined {
  const isLive = Boolean(err.isTTY) && env.TERM !== 'dumb' && ['', '0', 'false'].includes(env.CI ?? '');
  if (!isLive) return undefined;
  let isShown = false;
  return {
    show(text) {
      // Wide characters take two columns, and a line that wrapped could not be cleared.
      err.write(`${CLEAR_LINE}\u001b[?7l${text}\u001b[?7h`);
      isShown = true;
    },
    clear() {
      if (isShown) err.write(CLEAR_LINE);
      isShown = false;
    },
  };
}
