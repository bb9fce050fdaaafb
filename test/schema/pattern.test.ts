import { expect, it } from 'vitest';
import { compilePattern } from '../../src/schema/index.js';

it.each([
  [String.raw`^[\p{L}\-\'\ ]+$`, "Müller O'Neil", 'R2D2'],
  [String.raw`^[\w-.]+\@\_$`, 'a-b.c@_', 'a,b@_'],
  [String.raw`^[a\-c]$`, '-', 'b'],
  [String.raw`\A\p{Alnum}++\z`, 'a1', 'a1!'],
  ['^[[:upper:][:digit:]]+$', 'A1', 'a'],
  ['(?i)^(?P<word>yes)$', 'YES', 'no'],
  ['/^[a-z]+$/i', 'Ab', '1'],
  ['/pets/', '/pets/1', 'pets'],
  ['^{id}]$', '{id}]', 'id'],
  [String.raw`^\++$`, '++', ''],
  [String.raw`^\p{IsLatin}\pN$`, 'é1', 'я1'],
  [String.raw`^\p{digit}+$`, '৪২', 'x'],
  [String.raw`^[\p{Lower}\p{space}]+$`, 'é\u2003', 'É'],
  [String.raw`^\p{Digit}\p{Punct}$`, '4$', '৪$'],
  ['^.$', '😀', 'ab'],
])('reads %s', (pattern, good, bad) => {
  expect([good, bad].map((text) => compilePattern(pattern).test(text))).toEqual([true, false]);
});

it.each(['(', '[z-a]', String.raw`\p{Unheard}`, '[a-z&&[^b]]'])('gives up on %s', (pattern) => {
  expect(compilePattern(pattern)).toBeNull();
});
