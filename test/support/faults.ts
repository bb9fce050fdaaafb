import fc from 'fast-check';

const fault = fc.constantFrom('lose', 'hang up', { status: 503 }, { status: 429, headers: { 'retry-after': '0' } });

/** What happens to each call to a stand-in, in turn. Most go well. */
export const faults = (maxLength) =>
  fc.array(fc.oneof(fault, fc.constant(undefined), fc.constant(undefined)), { maxLength, size: 'max' });

export const AWKWARD_TEXTS = [
  '',
  ' ',
  '😀'.repeat(300),
  'a\nb\u0000',
  '__proto__',
  `${'x'.repeat(300)}1`,
  `${'x'.repeat(300)}2`,
];
