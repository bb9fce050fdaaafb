// Takes the layers of encoding off a text. Which ones it has is not known, so every order is tried.
import { decodeHTML } from 'entities/decode';
import { decodePercent } from '../core/index.js';
import { type Reading, ReadingBuilder, type Span, asGiven, isNew, lengthAt, traceBack } from './reading.js';

/** This bounds the work on a text that is made to decode for ever. */
const MAX_LAYERS = 5;

const BACKSLASH_ESCAPE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|["'/\\bfnrt])/g;
const CONTROLS: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const ENTITY = /&(?:#\d{1,8};?|#x[\da-f]{1,8};?|[a-z][a-z\d]{1,31};)/gi;
/** One character: its bytes in UTF-8, or else a single byte. */
const PERCENT_ESCAPE = /%(?:[cd].%[89ab].|e.(?:%[89ab].){2}|f[0-4](?:%[89ab].){3}|[\da-f]{2})/gi;

/** Either alphabet. Mail and PEM break a blob into lines. */
const BLOB = /[\w+/-]{6,}(?:\r?\n[\w+/-]+){0,4096}/g;
const LINE = /.+/g;
const PADDING = /={1,2}/y;
/** Decodes to zero bytes, which end a stretch of text. */
const BETWEEN_BLOBS = 'AAAA';
const MULTIBYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const STRETCH_OF_TEXT = new RegExp(String.raw`(?:[\t\n\r -~]|${MULTIBYTE.source}){4,1000000}`, 'g');

/** The text itself, and then all that it decodes to. */
export function readingsOf(text: string): Reading[] {
  const readings = new Map([[text, asGiven(text)]]);
  let latest = [...readings.values()];
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const known = readings.size;
    for (const source of latest) {
      for (const decode of [withoutBackslashes, withoutPercents, withoutEntities, withoutBase64]) {
        const reading = decode(source);
        if (reading && !readings.has(reading.text)) readings.set(reading.text, reading);
      }
    }
    latest = [...readings.values()].slice(known);
  }
  return [...readings.values()];
}

/** Decodes the escapes of JSON and JavaScript. Gives nothing if there are none. */
export function withoutBackslashes(source: Reading): Reading | undefined {
  return unescaped(source, BACKSLASH_ESCAPE, (escape) => {
    if (escape.length > 2) return String.fromCharCode(parseInt(escape.slice(2), 16));
    return CONTROLS[escape.charAt(1)] ?? escape.charAt(1);
  });
}

function withoutPercents(source: Reading): Reading | undefined {
  return unescaped(source, PERCENT_ESCAPE, (escape) =>
    escape.length > 3 ? decodePercent(escape) : String.fromCharCode(parseInt(escape.slice(1), 16)),
  );
}

function withoutEntities(source: Reading): Reading | undefined {
  return unescaped(source, ENTITY, decodeHTML);
}

function unescaped(source: Reading, escapes: RegExp, decode: (escape: string) => string): Reading | undefined {
  const { text } = source;
  if (text.search(escapes) < 0) return undefined;
  const builder = new ReadingBuilder(source);
  let kept = 0;
  for (const { 0: escape, index } of text.matchAll(escapes)) {
    builder.add(text.slice(kept, index), kept, index);
    kept = index + escape.length;
    builder.add(decode(escape), index, kept);
  }
  builder.add(text.slice(kept), kept, text.length);
  return builder.build();
}

/** Reads every word as base64, and keeps what comes out as text. Of an ordinary word that is next to nothing. */
function withoutBase64(source: Reading): Reading | undefined {
  const blobs = blobsIn(source);
  if (blobs.text === '') return undefined;
  const stretches = stretchesIn(bytesOf(blobs));
  const decoded = unescaped(stretches, MULTIBYTE, (bytes) => Buffer.from(bytes, 'latin1').toString()) ?? stretches;
  function inSource(span: Span): Span {
    // The next stretch may come from anywhere in the source, so a span ends with the one that it starts in.
    const [inStretch = ''] = decoded.text.slice(span.start, span.end).split('\0', 1);
    const { start, end } = traceBack(decoded, { start: span.start, end: span.start + inStretch.length }, source);
    return { start, end: end + lengthAt(source.text, end, PADDING) };
  }
  return { text: decoded.text, source, isBase64: true, inSource };
}

function blobsIn(source: Reading): Reading {
  const builder = new ReadingBuilder(source);
  for (const { 0: blob, index } of source.text.matchAll(BLOB)) {
    const end = index + blob.length;
    const withNeighbours = { start: Math.max(0, index - 1), end: Math.min(source.text.length, end + 1) };
    if (!isNew(source, withNeighbours)) continue;
    const lines = blob.includes('\n') ? blob.matchAll(LINE) : [{ 0: blob, index: 0 }];
    for (const { 0: line, index: offset } of lines) builder.add(line, index + offset, index + offset + line.length);
    builder.add(BETWEEN_BLOBS, end, end);
  }
  return builder.build();
}

/** Other text may run into a blob, as a path does, so each of its first four characters is tried as its start. */
function bytesOf(blobs: Reading): Reading {
  const builder = new ReadingBuilder(blobs);
  for (let start = 0; start < 4; start++) {
    const end = blobs.text.length - ((blobs.text.length - start) % 4);
    builder.add(Buffer.from(blobs.text.slice(start, end), 'base64').toString('latin1'), start, end);
    builder.add('\0', end, end);
  }
  return builder.build();
}

function stretchesIn(bytes: Reading): Reading {
  const builder = new ReadingBuilder(bytes);
  for (const { 0: stretch, index } of bytes.text.matchAll(STRETCH_OF_TEXT)) {
    const end = index + stretch.length;
    builder.add(stretch, index, end);
    builder.add('\0', end, end);
  }
  return builder.build();
}
