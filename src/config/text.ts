import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../core/index.js';

export const MEGABYTE = 2 ** 20;
const MAX_BYTES = 128 * MEGABYTE;

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** First bytes in hex: a byte-order mark, or else the zeros of an ASCII character. */
const SIGNATURES: [RegExp, Encoding][] = [
  [/^(fffe0000|..000000)/, 'utf-32le'],
  [/^(0000feff|000000..)/, 'utf-32be'],
  [/^(fffe|..00)/, 'utf-16le'],
  [/^(feff|00..)/, 'utf-16be'],
];

/** A user's file as text, with `\n` for every line end. */
export async function readText(file: string, cwd: string): Promise<string> {
  return readTextSync(file, cwd);
}

export function readTextSync(file: string, cwd: string): string {
  const path = resolve(cwd, file);
  try {
    const stats = statSync(path);
    // A pipe is how a shell passes `<(command)`.
    if (!stats.isFile() && !stats.isFIFO()) {
      const message = `This is a ${stats.isDirectory() ? 'folder' : 'device'}, not a file.`;
      throw new InputError({ code: 'not-a-file', message, place: { file }, hint: 'Name the file itself.' });
    }
    checkSize(file, stats.size);
    return decodeText(file, readFileSync(path));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = (error as NodeJS.ErrnoException).code;
    if (reason === 'ENOENT' || reason === 'ENOTDIR') {
      const hint = `Looked for ${path}.`;
      throw new InputError({ code: 'file-not-found', message: 'There is no such file.', place: { file }, hint });
    }
    const message = `The file cannot be read (${reason}).`;
    throw new InputError({ code: 'file-unreadable', message, place: { file }, hint: 'Check its permissions.' });
  }
}

export function checkSize(file: string, bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  const message = `This is larger than the limit of ${MAX_BYTES / MEGABYTE} MB.`;
  throw new InputError({ code: 'file-too-large', message, place: { file }, hint: 'Split it into several files.' });
}

export function decodeText(file: string, bytes: Buffer): string {
  checkSize(file, bytes.length);
  const start = bytes.toString('hex', 0, 4);
  const encoding = SIGNATURES.find(([signature]) => signature.test(start))?.[1] ?? 'utf-8';
  const text = decode(bytes, encoding)?.replace(/^\ufeff+/, '');
  if (text !== undefined && !text.includes('\0')) return text.replace(/\r+\n|\r/g, '\n');

  if (encoding !== 'utf-8' || bytes.includes(0)) {
    const hint = 'Unpack it if it is an archive, or save it again as UTF-8.';
    throw new InputError({ code: 'not-text', message: 'This is not text, or it is cut short.', place: { file }, hint });
  }
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  throw new InputError({
    code: 'unknown-encoding',
    message: 'This line is not UTF-8. The file seems to be in a legacy code page, such as Windows-1252.',
    place: { file, line: lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1 },
    hint: 'Save it as UTF-8, or convert it: iconv -f WINDOWS-1252 -t UTF-8',
  });
}

function decode(bytes: Buffer, encoding: Encoding): string | undefined {
  if (encoding === 'utf-8') return isUtf8(bytes) ? bytes.toString() : undefined;
  try {
    if (!encoding.startsWith('utf-32')) return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    let text = '';
    for (let at = 0; at < bytes.length; at += 4) {
      text += String.fromCodePoint(encoding === 'utf-32le' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    }
    return text;
  } catch {
    return undefined;
  }
}
