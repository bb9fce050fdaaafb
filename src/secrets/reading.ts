// A decoded text that knows where each part of it came from, so that what is found in it can be masked in the original.

export interface Span {
  start: number;
  end: number;
}

/** A text as it was given, or as it reads once some layers of encoding are taken off. */
export interface Reading {
  text: string;
  /** The reading that this one was decoded from. The original has none. */
  source?: Reading;
  isBase64?: boolean;
  inSource(span: Span): Span;
}

export function asGiven(text: string): Reading {
  return { text, inSource: (span) => span };
}

/** Where a part of a reading stands in `ancestor`, or else in the original. */
export function traceBack(reading: Reading, span: Span, ancestor?: Reading): Span {
  if (reading === ancestor || !reading.source) return span;
  return traceBack(reading.source, reading.inSource(span), ancestor);
}

/** Whether the last decoding changed this part. If not, all that it holds has been seen in the source. */
export function isNew(reading: Reading, span: Span): boolean {
  if (!reading.source || reading.isBase64) return true;
  const { start, end } = reading.inSource(span);
  return end - start !== span.end - span.start;
}

/** Puts a reading together from pieces, each of which stands for a span of the source. */
export class ReadingBuilder {
  readonly #pieces: { at: number; length: number; start: number; end: number }[] = [];
  #text = '';

  constructor(private readonly source: Reading) {}

  add(text: string, start: number, end: number): void {
    if (text === '') return;
    this.#pieces.push({ at: this.#text.length, length: text.length, start, end });
    this.#text += text;
  }

  build(): Reading {
    const inSource = ({ start, end }: Span): Span => ({
      start: Math.floor(this.#position(start, start)),
      end: Math.ceil(this.#position(end, end - 1)),
    });
    return { text: this.#text, source: this.source, inSource };
  }

  /** A position as the source counts it, measured in the piece that holds `character`. It may be a fraction. */
  #position(position: number, character: number): number {
    const following = firstIndex(0, this.#pieces.length, (index) => (this.#pieces[index]?.at ?? 0) > character);
    const piece = this.#pieces[following - 1];
    if (!piece) return 0;
    return piece.start + ((position - piece.at) * (piece.end - piece.start)) / piece.length;
  }
}

/** A binary search for the first index from `low` that passes the test. It gives `high` if none before that does. */
export function firstIndex(low: number, high: number, passes: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Replaces each span. Spans that overlap share the replacement of the one that starts first, or else the longest. */
export function replaceSpans<T extends Span>(text: string, spans: T[], replacement: (span: T) => string): string {
  let replaced = '';
  let kept = 0;
  for (const span of spans.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (span.start >= kept) replaced += text.slice(kept, span.start) + replacement(span);
    kept = Math.max(kept, span.end);
  }
  return replaced + text.slice(kept);
}

/** The length of what a sticky pattern matches at this position. */
export function lengthAt(text: string, position: number, pattern: RegExp): number {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0].length ?? 0;
}
