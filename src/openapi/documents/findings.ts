import type { Diagnostic, Place } from '../../core/index.js';

const SHOWN_OF_A_KIND = 3;
const SHOWN_ERRORS_OF_A_KIND = 10;
/** Each of these stands for a test that is not run. */
const NEVER_FOLDED = new Set(['operation-not-read']);

/** `place` is asked only of findings that are shown, since it costs a second parse. */
interface Spot {
  pointer: string;
  place: Place;
}

type Found = Map<string, { spot: Spot; diagnostic: Diagnostic }>;

/** What is wrong with a spec, each flaw once however many operations meet it. */
export class Findings {
  private readonly mild: Found = new Map();
  private readonly fatal: Found = new Map();

  warn(spot: Spot, diagnostic: Diagnostic): void {
    add(this.mild, spot, diagnostic);
  }

  /** An error where tests depend on the place, and a warning elsewhere. */
  broken(spot: Spot & { isNeeded: boolean }, diagnostic: Diagnostic): void {
    add(spot.isNeeded ? this.fatal : this.mild, spot, diagnostic);
  }

  get warnings(): Diagnostic[] {
    return fold(this.mild, SHOWN_OF_A_KIND);
  }

  get errors(): Diagnostic[] {
    return fold(this.fatal, SHOWN_ERRORS_OF_A_KIND);
  }
}

function add(found: Found, spot: Spot, diagnostic: Diagnostic): void {
  const where = diagnostic.place ? JSON.stringify(diagnostic.place) : spot.pointer;
  found.set(`${where} ${diagnostic.message}`, { spot, diagnostic });
}

function fold(found: Found, limit: number): Diagnostic[] {
  const kinds = new Map<string, { shown: Diagnostic[]; more: number }>();
  for (const { spot, diagnostic } of found.values()) {
    const kind = kinds.get(diagnostic.code) ?? { shown: [], more: 0 };
    kinds.set(diagnostic.code, kind);
    const isRepeat = kind.shown.length >= limit || kind.shown.some(({ message }) => message === diagnostic.message);
    if (isRepeat && !NEVER_FOLDED.has(diagnostic.code)) kind.more++;
    else kind.shown.push({ ...diagnostic, place: diagnostic.place ?? spot.place });
  }
  return [...kinds.values()].flatMap(({ shown, more }) => {
    const last = shown.pop() as Diagnostic;
    return [...shown, more > 0 ? { ...last, message: `${last.message} (${more} more of this kind.)` } : last];
  });
}
