import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExpression } from '../../src/core/index.js';

test.each([
  'body.id === vars.n',
  "body.id === vars['n']",
  'body.id === vars["n"]',
  'body.id === vars[`n`]',
  'body.id === vars?.n',
  'body.id === vars /* earlier */ . n',
  'body.id === vars.n && true',
  'true && vars.n',
  '!vars.n.deleted',
  'body.some((one) => one.id === vars.n)',
])('%s requires n', (source) => {
  expect(parseExpression(source).requiredVariables).toEqual(['n']);
});

test.each([
  'body.id > (vars.n ?? 0)',
  '!vars.n',
  "typeof vars.n === 'number'",
  'vars.n === undefined || body.id === vars.n',
  'null == vars.n',
  'vars.n?.id === 1',
  'vars.n ? body.id === vars.n : true',
  'status === 200 && (vars.n) && body.id',
])('%s reads n, and does without it', (source) => {
  expect(parseExpression(source)).toMatchObject({ variables: ['n'], requiredVariables: [] });
});

test.each(["body.text === 'vars.n'", 'body.vars.n', 'body.ok // not vars.n', 'body.some((vars) => vars.n)'])(
  '%s reads no variable',
  (source) => expect(parseExpression(source).variables).toEqual([]),
);

test('a variable may have any name in brackets', () => {
  fc.assert(
    fc.property(fc.string(), (name) => {
      expect(parseExpression(`body === vars[${JSON.stringify(name)}]`).requiredVariables).toEqual([name]);
    }),
  );
});

test('a path ends before a method and before a key that is computed', () => {
  const { paths } = parseExpression("body.lines[0]['unit price'].toFixed() === body.totals[status].net");
  expect(paths).toEqual({
    "body.lines[0]['unit price']": ['body', 'lines', 0, 'unit price'],
    'body.totals': ['body', 'totals'],
    status: ['status'],
  });
});

test('the code has no final comment or semicolon', () => {
  expect(parseExpression(' (status === 200); // fine').code).toBe('(status === 200)');
});

test.each(['a ===', 'a); (b', 'a; b', 'body.a = 1', '() => false', 'await body', '010 === 8', ''])(
  '"%s" is refused',
  (source) => {
    expect(() => parseExpression(source)).toThrow(SyntaxError);
  },
);
