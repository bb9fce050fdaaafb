import { type Client, type ClientOptions, cached, createHttpClient } from '../core/index.js';
import { readingsOf } from './decode.js';
import { allFieldsIn, fieldsIn } from './fields.js';
import { partsOf } from './parts.js';
import { type Reading, type Span, replaceSpans, traceBack } from './reading.js';
import { SHORTEST, SecretIndex, isCutAt } from './search.js';
import { MASK, UNMISTAKABLE, isDistinctive, jwtsIn } from './values.js';

/** How many of the secrets that were found in exchanges are remembered. The oldest go, to keep memory flat. */
const MAX_LEARNED = 2000;
/** How many characters of an encoded secret a stray `%` or `\` before it can make into an escape of its own. */
const SWALLOWED = 2;
/** Far enough back to reach that escape, even if it spoilt the escapes of those characters. */
const LOOK_BACK = 16;
const LONGEST_RECENT = 200;
const MAX_RECENT = 1000;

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

/** Masks the credential fields of JSON, forms, multipart and XML, and the credentials of URLs. */
export function maskFields(text: string): string {
  return hide(text, allFieldsIn(text));
}

/** Masks secrets in any spelling: they are looked for in all that a text decodes to. */
export class Secrets {
  readonly #index = new SecretIndex();
  /** The secrets without their `SWALLOWED` first characters. */
  readonly #tails = new SecretIndex();
  readonly #declared = new Set<string>();
  readonly #learned = new Set<string>();
  /** What `maskAll` made of short texts. The same headers and names of checks come with every result. */
  readonly #recent = new Map<string, string>();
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
    this.#update(secret, 'add');
  }

  /** Like `add`, but the secret may be forgotten once it has not been seen for long. */
  learn(secret: string): void {
    if (!this.#learned.has(secret)) this.#update(secret, 'add');
    // A set keeps the order of insertion, so this makes it the newest.
    this.#learned.delete(secret);
    this.#learned.add(secret);
    for (const oldest of this.#learned) {
      if (this.#learned.size <= MAX_LEARNED) break;
      this.#learned.delete(oldest);
      this.#update(oldest, 'remove');
    }
  }

  mask(text: string): string {
    if (this.#index.isEmpty) return text;
    return hide(
      text,
      readingsOf(text).flatMap((reading) => this.#find(reading, false)),
    );
  }

  /** Also masks credential fields and JSON Web Tokens. `mayBeCut`: the text may end in the middle of a secret. */
  maskAll(text: string, mayBeCut = false): string {
    if (mayBeCut || text.length > LONGEST_RECENT) return this.#maskAll(text, mayBeCut);
    if (this.#recent.size > MAX_RECENT) this.#recent.clear();
    return cached(this.#recent, text, () => this.#maskAll(text, false));
  }

  #maskAll(text: string, mayBeCut: boolean): string {
    const readings = readingsOf(text);
    const values = readings.flatMap((reading) => this.#find(reading, mayBeCut));
    return hide(text, [...fieldsIn(readings), ...values, ...readings.flatMap(jwtsIn)]);
  }

  #find(reading: Reading, mayBeCut: boolean): Span[] {
    return this.#index.isEmpty ? [] : [...this.#findFromStart(reading, mayBeCut), ...this.#findTails(reading)];
  }

  #findFromStart(reading: Reading, mayBeCut: boolean): Span[] {
    return this.#index.matchesIn(reading.text).flatMap(({ start, ends, partEnd, next }) => {
      // What ends before the colon of `user:password` is a user name. What has no next character is whole.
      const isCutShort = next !== ':' && next !== '' && isCutAt(reading, partEnd, mayBeCut);
      const end = isCutShort ? partEnd : ends.findLast((one) => this.#isMaskedHere(reading.text, start, one));
      return end === undefined ? [] : traceBack(reading, { start, end });
    });
  }

  #findTails(reading: Reading): Span[] {
    if (!reading.source) return [];
    return this.#tails.matchesIn(reading.text).flatMap(({ start, ends }) => {
      const end = ends.at(-1);
      if (end === undefined) return [];
      const before = { start: Math.max(0, start - LOOK_BACK), end: start + 1 };
      const written = traceBack(reading, before);
      const followsEscape = written.end - written.start !== before.end - before.start;
      return followsEscape ? traceBack(reading, { start, end }) : [];
    });
  }

  #isMaskedHere(text: string, start: number, end: number): boolean {
    if (this.#insideWords || end - start >= UNMISTAKABLE) return true;
    const neighbours = text.charAt(start - 1) + text.charAt(end);
    return !/[a-z\d]/i.test(neighbours);
  }

  #update(secret: string, change: 'add' | 'remove'): void {
    this.#recent.clear();
    for (const part of partsOf(secret)) {
      const tail = part.slice(SWALLOWED);
      if (part.length >= this.#shortest) this.#index[change](part);
      if (isDistinctive(tail)) this.#tails[change](tail);
    }
  }
}

/** A number becomes a string, which keeps the JSON valid. */
function hide(text: string, spans: (Span & { isNumber?: boolean })[]): string {
  return replaceSpans(text, spans, ({ isNumber }) => (isNumber ? `"${MASK}"` : MASK));
}

/** A client of a service, whose error messages never show one of `secrets`. */
export function createClient({ secrets, ...options }: ClientOptions & { secrets: readonly string[] }): Client {
  return createHttpClient(options, masker(secrets));
}
