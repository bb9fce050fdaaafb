// The page's data, as elements that the browser does not run or draw.
import { gzipSync } from 'node:zlib';
import { stringifyJson } from '../../../core/index.js';
import type { Detail, Row } from './model.js';

/** The characters of JSON that are packed, and later unpacked, in one go. */
const PACK_LENGTH = 400_000;

/** The bytes of the file that one class of results may fill. */
export interface Room {
  rows: number;
  details: number;
}

/** Without a `<`, no text can end the element or open a comment in it. */
export function jsonBlock(name: string, value: unknown): string {
  return `<script type="application/json" class="${name}">${stringifyJson(value).replaceAll('<', '\\u003c')}</script>\n`;
}

/** Writes one class of results as they come, and holds no more than one pack of them. */
export class Shelf {
  /** How many results found no room for their row, and how many only none for their detail. */
  readonly leftOut = { rows: 0, details: 0 };
  readonly #room: Room;
  #pack: string[] = [];
  #length = 0;
  #packs = 0;

  constructor(
    readonly name: string,
    room: Room,
  ) {
    this.#room = { ...room };
  }

  /** Gives the row if it is to be listed. One that is `essential` gets in whatever room is left. */
  put(row: Row, detail: () => Detail, essential: boolean): Row | undefined {
    if (this.#room.rows <= 0 && !essential) return void this.leftOut.rows++;
    if (this.#room.details <= 0 && !essential) this.leftOut.details++;
    else {
      const text = stringifyJson(detail());
      row.detail = [this.#packName, this.#pack.push(text) - 1];
      this.#length += text.length;
    }
    this.#room.rows -= Buffer.byteLength(stringifyJson(row));
    return row;
  }

  /** The pack in hand, if it is full or the last. */
  *flush(isLast = false): Iterable<string> {
    if (this.#length < (isLast ? 1 : PACK_LENGTH)) return;
    const packed = gzipSync(`[${this.#pack.join()}]`).toString('base64');
    yield `<script type="application/gzip" id="${this.#packName}">${packed}</script>\n`;
    this.#room.details -= packed.length;
    [this.#pack, this.#length] = [[], 0];
    this.#packs++;
  }

  get #packName(): string {
    return `${this.name}${this.#packs}`;
  }
}
