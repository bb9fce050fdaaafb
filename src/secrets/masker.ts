import { type Client, type ClientOptions, createHttpClient } from '../core/index.js';
import { partsOf, spellingsOf } from './spellings.js';

export const MASK = '***';

/** A shorter secret is masked only where a credential belongs: by value it would be found all over a report. */
const SHORTEST = 4;
/** A secret of this length is masked inside other words too. */
export const UNMISTAKABLE = 8;
/** How many of the secrets that were found in exchanges are remembered. The oldest go, to keep memory flat. */
const MAX_LEARNED = 2000;

/**
 * Masks a service's own credentials in a message, also those that join the list later. A message is short, so they
 * are masked however short they are, and inside words too.
 */
export function masker(secrets: readonly string[]): (text: string) => string {
  const known = new Secrets({ insideWords: true });
  return (text) => {
    for (const secret of secrets) known.add(secret);
    const tooShortToIndex = secrets.filter((secret) => secret !== '' && secret.length < SHORTEST);
    return tooShortToIndex.reduce((rest, secret) => rest.replaceAll(secret, MASK), known.mask(text));
  };
}

/** Masks secrets in all their spellings. They are indexed by their first characters, so a text is read only once. */
export class Secrets {
  /** For the first characters of a spelling: each spelling that starts so, and how many secrets have it. */
  readonly #byStart = new Map<string, Map<string, number>>();
  readonly #declared = new Set<string>();
  readonly #learned = new Set<string>();
  readonly #shortest: number;
  readonly #insideWords: boolean;

  constructor({ shortest = SHORTEST, insideWords = false } = {}) {
    this.#shortest = shortest;
    this.#insideWords = insideWords;
  }

  has(secret: string): boolean {
    return this.#declared.has(secret) || this.#learned.has(secret);
  }

  add(secret: string): void {
    if (this.#declared.has(secret)) return;
    this.#declared.add(secret);
    this.#count(secret, 1);
  }

  /** Like `add`, but the secret may be forgotten once it has not been seen for long. */
  learn(secret: string): void {
    if (!this.#learned.has(secret)) this.#count(secret, 1);
    // A set keeps the order of insertion, so this makes it the newest.
    this.#learned.delete(secret);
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
      const isSecret = isWhole ? this.#isMaskedHere(text, at, end) : isCutAt(text, end, mayBeCut);
      if (isSecret) longest = Math.max(longest, end);
    }
    return longest;
  }

  #isMaskedHere(text: string, start: number, end: number): boolean {
    return this.#insideWords || end - start >= UNMISTAKABLE || standsAlone(text, start, end);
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

/** Whether the text was shortened at this place, so that only the start of a secret is left. */
function isCutAt(text: string, end: number, mayBeCut: boolean): boolean {
  return /^\\?(…|\.\.\.)/.test(text.slice(end, end + 4)) || (mayBeCut && end === text.length);
}

/** Whether a part of a text is a word of its own. An escape before it, such as `%20` or `\n`, is a separator. */
function standsAlone(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 3), start);
  return /(^|[^a-z\d]|%[\da-f]{2}|\\[nrt])$/i.test(before) && !/[a-z\d]/i.test(text.charAt(end));
}

/** A client of a service, whose error messages never show one of `secrets`. */
export function createClient({ secrets, ...options }: ClientOptions & { secrets: readonly string[] }): Client {
  return createHttpClient(options, masker(secrets));
}
