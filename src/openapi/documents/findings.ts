import { type Diagnostic, type Place, cached } from '../../core/index.js';

const SHOWN_OF_A_KIND = 3;
const SHOWN_ERRORS_OF_A_KIND = 10;
/** These are always shown, since each stands for a test that is not run. */
const ALWAYS_SHOWN = new Set(['operation-not-read']);

/** Where a flaw is. `place` is read only for those that are shown, since it costs a second parse of the file. */
interface Position {
  pointer: string;
  place: Place;
}

type Found = Map<string, { position: Position; diagnostic: Diagnostic }>;

/** What is wrong with a spec, each flaw once however many operations meet it. */
export class Findings {
  private readonly foundWarnings: Found = new Map();
  private readonly foundErrors: Found = new Map();

  warn(position: Position, diagnostic: Diagnostic): void {
    add(this.foundWarnings, position, diagnostic);
  }

  /** An error where tests depend on the place, and a warning elsewhere. */
  errorIfNeeded(position: Position & { isNeeded: boolean }, diagnostic: Diagnostic): void {
    add(position.isNeeded ? this.foundErrors : this.foundWarnings, position, diagnostic);
  }

  get warnings(): Diagnostic[] {
    return summarise(this.foundWarnings, SHOWN_OF_A_KIND);
  }

  get errors(): Diagnostic[] {
    return summarise(this.foundErrors, SHOWN_ERRORS_OF_A_KIND);
  }
}

function add(found: Found, position: Position, diagnostic: Diagnostic): void {
  const where = diagnostic.place ? JSON.stringify(diagnostic.place) : position.pointer;
  found.set(`${where} ${diagnostic.message}`, { position, diagnostic });
}

/** The first few diagnostics of each code. The last of them says how many more there are. */
function summarise(found: Found, limit: number): Diagnostic[] {
  const kinds = new Map<string, { shown: Diagnostic[]; more: number }>();
  for (const { position, diagnostic } of found.values()) {
    const kind = cached(kinds, diagnostic.code, () => ({ shown: [], more: 0 }));
    const isRepeat = kind.shown.length >= limit || kind.shown.some(({ message }) => message === diagnostic.message);
    if (isRepeat && !ALWAYS_SHOWN.has(diagnostic.code)) kind.more++;
    else kind.shown.push({ ...diagnostic, place: diagnostic.place ?? position.place });
  }
  return [...kinds.values()].flatMap(({ shown, more }) => {
    const last = shown.pop() as Diagnostic;
    return [...shown, more > 0 ? { ...last, message: `${last.message} (${more} more of this kind.)` } : last];
  });
}
