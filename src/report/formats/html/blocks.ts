// The page's data, as elements that the browser does not run or draw.
import { gzipSync } from 'node:zlib';
import { stringifyJson } from '../../../core/index.js';
import type { Detail, Row } from './model.js';

/** Details are compressed in packs of about this many characters. The page unpacks one pack at a time. */
const PACK_LENGTH = 400_000;

/** How many bytes of the file the failures, or the other results, may fill. */
export interface ByteBudget {
  rows: number;
  details: number;
}

/** Without a `<`, no text can end the element or open a comment in it. */
export function jsonBlock(name: string, value: unknown): string {
  return `<script type="application/json" class="${name}">${stringifyJson(value).replaceAll('<', '\\u003c')}</script>\n`;
}

/** Writes the details of results within a budget, and keeps at most one pack in memory. */
export class PackWriter {
  /** How many results were left out altogether, and how many lost only their detail. */
  readonly leftOut = { rows: 0, details: 0 };
  readonly #budget: ByteBudget;
  #pack: string[] = [];
  #length = 0;
  #packs = 0;

  constructor(
    readonly name: string,
    budget: ByteBudget,
  ) {
    this.#budget = { ...budget };
  }

  /** Returns whether the row is to be listed, and sets `row.detail`. An essential result ignores the budget. */
  add(row: Row, detail: () => Detail, isEssential: boolean): boolean {
    if (this.#budget.rows <= 0 && !isEssential) {
      this.leftOut.rows += 1;
      return false;
    }
    if (this.#budget.details <= 0 && !isEssential) this.leftOut.details += 1;
    else {
      const text = stringifyJson(detail());
      row.detail = [this.#packName, this.#pack.length];
      this.#pack.push(text);
      this.#length += text.length;
    }
    this.#budget.rows -= Buffer.byteLength(stringifyJson(row));
    return true;
  }

  /** Yields the current pack if it is full or the last. */
  *flush(isLast = false): Iterable<string> {
    if (this.#length < (isLast ? 1 : PACK_LENGTH)) return;
    const packed = gzipSync(`[${this.#pack.join()}]`).toString('base64');
    yield `<script type="application/gzip" id="${this.#packName}">${packed}</script>\n`;
    this.#budget.details -= packed.length;
    [this.#pack, this.#length] = [[], 0];
    this.#packs++;
  }

  get #packName(): string {
    return `${this.name}${this.#packs}`;
  }
}
