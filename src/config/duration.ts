import { parseDuration } from '../core/index.js';
import { Expected, type Kind, text } from './kinds.js';

/** Node's timers overflow at about 24.8 days. */
const LONGEST_MS = 24 * 86_400_000;

/** A duration stays text, so that it is shown as it was written. It needs a unit: `--every 15` would flood the server. */
export const duration: Kind<string> = {
  ...text,
  read(raw) {
    const ms = typeof raw === 'string' && /[a-z]/.test(raw) ? parseDuration(raw) : undefined;
    if (!ms || ms > LONGEST_MS) throw new Expected('a time with its unit, like 30s, 15m or 1h30m, up to 24d');
    return raw;
  },
};
