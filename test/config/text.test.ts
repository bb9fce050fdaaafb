import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readText } from '../../src/config/index.js';
import { makeProject } from '../support/project.js';

const text = 'city: Tromsø 🚚\nzip: 9008\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');
const utf32 = (content) => Buffer.from(Uint32Array.from([...content], (char) => char.codePointAt(0)).buffer);

test.each([
  ['UTF-8', text],
  ['UTF-8 with a mark', `\ufeff${text}`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['UTF-16LE', utf16(`\ufeff${text}`)],
  ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
  ['UTF-16LE without a mark', utf16(text)],
  ['UTF-32LE', utf32(`\ufeff${text}`)],
  ['UTF-32BE without a mark', utf32(text).swap32()],
])('reads %s', async (_, content) => {
  expect(await readText('a.yaml', makeProject({ 'a.yaml': content }).dir)).toBe(text);
});

test.each([
  ['latin', /^latin:2: .*legacy code page.*\[unknown-encoding\]/],
  ['packed', /\[not-text\]/],
  ['cut', /\[not-text\]/],
  ['folder', /^folder: This is a folder/],
  ['missing', /^missing: .*\[file-not-found\]/],
  ['huge', /128 MB.*\[file-too-large\]/],
])('refuses %s', async (file, message) => {
  const project = makeProject({
    latin: Buffer.from('a: 1\r\nb: café\r\n', 'latin1'),
    packed: gzipSync(text),
    cut: utf16(`\ufeff${text}`).subarray(0, -1),
    'folder/a.yaml': '',
  });
  truncateSync(project.write('huge', ''), 129 * 2 ** 20);
  await expect(readText(file, project.dir)).rejects.toThrow(message);
});
