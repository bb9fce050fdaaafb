import { partsOf, spellingsOf } from './spellings.js';

export const MASK = '***';

/** A shorter secret is masked only where a credential belongs: by value it would be found all over a report. */
const SHORTEST = 4;
/** A secret of this length is masked inside other words too. */
export const UNMISTAKABLE = 8;
/** Of the secrets met in exchanges, the latest so many are remembered, to keep memory flat. */
const MAX_LEARNED = 2000;

/** Secrets in all their spellings, looked up by their first characters so that a text is read only once. */
export class Secrets {
  readonly #byStart = new Map<string, Map<string, number>>();
  readonly #declared = new Set<string>();
  readonly #learned = new Set<string>();
  readonly #shortest: number;

  constructor(shortest = SHORTEST) {
    this.#shortest = shortest;
  }

  has(secret: string): boolean {
    return this.#declared.has(secret) || this.#learned.has(secret);
  }

  add(secret: string): void {
    if (this.#declared.has(secret)) return;
    this.#declared.add(secret);
    this.#count(secret, 1);
  }

  learn(secret: string): void {
    if (!this.#learned.delete(secret)) this.#count(secret, 1);
    this.#learned.add(secret);
    for (const oldest of this.#learned) {
      if (this.#learned.size <= MAX_LEARNED) break;
      this.#learned.delete(oldest);
      this.#count(oldest, -1);
    }
  }

  /** `mayBeCut`: the text may end in the middle of a secret. */
  mask(text: string, mayBeCut = false): string {
    if (this.#byStart.size === 0) return text;
    let masked = '';
    let kept = 0;
    for (let at = 0; at <= text.length - SHORTEST; at++) {
      const end = this.#endOfSecret(text, at, mayBeCut);
      if (end <= Math.max(at, kept)) continue;
      // Secrets that overlap share one mask.
      if (at >= kept) masked += text.slice(kept, at) + MASK;
      kept = end;
    }
    return masked + text.slice(kept);
  }

  #endOfSecret(text: string, at: number, mayBeCut: boolean): number {
    const candidates = this.#byStart.get(text.slice(at, at + SHORTEST));
    if (!candidates) return at;
    let longest = at;
    for (const spelling of candidates.keys()) {
      let end = at + SHORTEST;
      while (end < text.length && text[end] === spelling[end - at]) end++;
      const isWhole = end - at === spelling.length;
      const isSecret = isWhole
        ? spelling.length >= UNMISTAKABLE || standsAlone(text, at, end)
        : /^\\?(…|\.\.\.)/.test(text.slice(end, end + 4)) || (mayBeCut && end === text.length);
      if (isSecret) longest = Math.max(longest, end);
    }
    return longest;
  }

  #count(secret: string, change: 1 | -1): void {
    const parts = partsOf(secret).filter((part) => part.length >= this.#shortest);
    for (const spelling of parts.flatMap(spellingsOf)) {
      const start = spelling.slice(0, SHORTEST);
      const uses = this.#byStart.get(start) ?? new Map<string, number>();
      const count = (uses.get(spelling) ?? 0) + change;
      if (count > 0) uses.set(spelling, count);
      else uses.delete(spelling);
      if (uses.size > 0) this.#byStart.set(start, uses);
      else this.#byStart.delete(start);
    }
  }
}

/** The letters of an escape such as `%20` or `\n` belong to no word. */
function standsAlone(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 3), start);
  return /(^|[^a-z\d]|%[\da-f]{2}|\\[nrt])$/i.test(before) && !/[a-z\d]/i.test(text.charAt(end));
}
