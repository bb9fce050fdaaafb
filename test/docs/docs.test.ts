import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { RULES } from '../../src/diff/rules.js';

const read = (file) => readFileSync(file, 'utf8');
const filesIn = (dir, ending) =>
  readdirSync(dir, { recursive: true })
    .filter((file) => file.endsWith(ending) && !file.includes('node_modules'))
    .map((file) => join(dir, file));
const found = (text, pattern) => [...text.matchAll(pattern)].map(([, match]) => match);

const source = filesIn('src', '.ts').map(read).join('\n');
const codesIn = (page) => found(read(page), /^\| (.+?) \|/gm).flatMap((cell) => found(cell, /`([a-z-]+)`/g));

test('every error code is documented', () => {
  const codes = new Set(found(source, /\bcode: '([a-z-]+)'/g));
  const documented = filesIn('docs', '.md').flatMap(codesIn);
  expect(codes.size).toBeGreaterThan(100);
  expect([...codes].filter((code) => !documented.includes(code))).toEqual([]);
});

test('every documented error code exists', () => {
  expect(codesIn('docs/errors.md').filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...['docs', 'examples', 'reporters'].flatMap((dir) => filesIn(dir, '.md')),
];
const proseOf = (page) => read(page).replace(/^```.*?^```/gms, '');
const links = pages.flatMap((page) =>
  found(proseOf(page), /\]\((?!https?:)([^)\s]+)/g).map((link) => {
    const [path, anchor] = link.split('#');
    return { page, file: path ? join(dirname(page), path) : page, anchor };
  }),
);

/** As GitHub makes them. */
const anchorsOf = (page) =>
  found(proseOf(page), /^#+ (.+)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every link between pages leads to a file', () => {
  expect(links.filter(({ file }) => !existsSync(file))).toEqual([]);
});

test('every anchor leads to a heading', () => {
  const anchored = links.filter(({ anchor }) => anchor !== undefined);
  expect(anchored.length).toBeGreaterThan(50);
  expect(anchored.filter(({ file, anchor }) => !anchorsOf(file).includes(anchor))).toEqual([]);
});

test('the README lists every page', () => {
  expect(filesIn('docs', '.md').filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('every rule of diff is documented', () => {
  expect(Object.keys(RULES).filter((rule) => !codesIn('docs/diff.md').includes(rule))).toEqual([]);
});
