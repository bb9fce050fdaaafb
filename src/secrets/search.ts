// Finds known secrets in the readings of a text.
import { readingsOf } from './decode.js';
import { type Reading, type Span, firstIndex, lengthAt, traceBack } from './reading.js';

/** A shorter secret is masked only where a credential belongs: by value it would be found all over a report. */
export const SHORTEST = 4;

/** The hash of a start takes 4 bits for each of its `SHORTEST` characters, so that older characters drop out. */
const HASHES = 1 << (4 * SHORTEST);

/** Up to this many new secrets, putting each in its place is quicker than sorting all. */
const FEW = 100;

/** What a cut leaves of the escapes of one character. */
const HALF_AN_ESCAPE = /(?:%[\da-f]{0,2}|\\(?:u[\da-f]{0,4})?|&#?\w{0,16};?){1,12}/iy;
const HALF_A_BASE64_CHARACTER = /[\w+/-]{1,5}/y;
const ELLIPSIS = /…|\.\.\./y;

/** What a text has in common with the secrets, from one position on. */
interface Match {
  start: number;
  /** Where each secret ends that stands here whole. */
  ends: number[];
  /** Where the longest start of a secret ends. */
  partEnd: number;
  /** The character of that secret that would come next. */
  next: string;
}

/** A form writes a space as `+`, and a careless server reads a `+` as a space. So the two count as one. */
function fold(text: string): string {
  return text.replaceAll('+', ' ');
}

function nextHash(hash: number, code: number): number {
  return ((hash << 4) ^ code) & (HASHES - 1);
}

/** Secrets of at least `SHORTEST` characters. However many there are, a text is read once. */
export class SecretIndex {
  /** One that was added twice is here twice. */
  #sorted: string[] = [];
  #unsorted: string[] = [];
  /** How many secrets have each hash of a start. Most positions of a text are ruled out by this alone. */
  readonly #starts = new Uint32Array(HASHES);

  get isEmpty(): boolean {
    return this.#sorted.length + this.#unsorted.length === 0;
  }

  add(secret: string): void {
    const folded = fold(secret);
    this.#unsorted.push(folded);
    this.#countStart(folded, 1);
  }

  remove(secret: string): void {
    this.#sort();
    const folded = fold(secret);
    this.#sorted.splice(this.#placeOf(folded), 1);
    this.#countStart(folded, -1);
  }

  matchesIn(plain: string): Match[] {
    this.#sort();
    const text = fold(plain);
    const matches: Match[] = [];
    let hash = 0;
    for (let last = 0; last < text.length; last++) {
      hash = nextHash(hash, text.charCodeAt(last));
      const start = last + 1 - SHORTEST;
      if (this.#starts[hash] === 0 || start < 0) continue;
      const match = this.#matchAt(text, start);
      if (match.partEnd > last) matches.push(match);
    }
    return matches;
  }

  /** Narrows the range of secrets that agree with the text, one character at a time. */
  #matchAt(text: string, start: number): Match {
    const sorted = this.#sorted;
    const ends: number[] = [];
    let low = 0;
    let high = sorted.length;
    for (let length = 0; ; length++) {
      if (sorted[low]?.length === length) ends.push(start + length);
      const wanted = text.charAt(start + length);
      const characterOf = (index: number): string => sorted[index]?.charAt(length) ?? '';
      const first = firstIndex(low, high, (index) => characterOf(index) >= wanted);
      const after = firstIndex(first, high, (index) => characterOf(index) > wanted);
      if (wanted === '' || first === after)
        return { start, ends, partEnd: start + length, next: characterOf(high - 1) };
      low = first;
      high = after;
    }
  }

  /** A run brings its secrets one by one, and a data file brings thousands at once. */
  #sort(): void {
    if (this.#unsorted.length > FEW) this.#sorted = [...this.#sorted, ...this.#unsorted].toSorted();
    else for (const folded of this.#unsorted) this.#sorted.splice(this.#placeOf(folded), 0, folded);
    this.#unsorted = [];
  }

  #placeOf(folded: string): number {
    return firstIndex(0, this.#sorted.length, (index) => (this.#sorted[index] ?? '') >= folded);
  }

  #countStart(folded: string, change: 1 | -1): void {
    let hash = 0;
    for (let at = 0; at < SHORTEST; at++) hash = nextHash(hash, folded.charCodeAt(at));
    this.#starts[hash] = (this.#starts[hash] ?? 0) + change;
  }
}

/** Whether the text was shortened at this place, before or after it was encoded. `mayBeCut`: its end counts too. */
export function isCutAt(reading: Reading, position: number, mayBeCut: boolean): boolean {
  const { text, source } = reading;
  const end = position + lengthAt(text, position, HALF_AN_ESCAPE);
  // A secret that goes on with a dot has matched the start of `...` too.
  const beforeDot = text[end - 1] === '.' ? end - 1 : end;
  if (lengthAt(text, end, ELLIPSIS) > 0 || lengthAt(text, beforeDot, ELLIPSIS) > 0) return true;
  if (!source) return mayBeCut && end === text.length;
  const inSource = reading.inSource({ start: end - 1, end }).end;
  const rest = reading.isBase64 ? lengthAt(source.text, inSource, HALF_A_BASE64_CHARACTER) : 0;
  return isCutAt(source, inSource + rest, mayBeCut);
}

/** Each place where one of a few secrets stands whole, in any spelling and however short it is. */
export function findSecrets(text: string, secrets: readonly string[]): (Span & { secret: string })[] {
  const found: (Span & { secret: string })[] = [];
  for (const reading of secrets.length > 0 ? readingsOf(text) : []) {
    const folded = fold(reading.text);
    for (const secret of secrets.filter(Boolean)) {
      const wanted = fold(secret);
      for (let start = folded.indexOf(wanted); start >= 0; start = folded.indexOf(wanted, start + wanted.length)) {
        found.push({ ...traceBack(reading, { start, end: start + wanted.length }), secret });
      }
    }
  }
  return found;
}
