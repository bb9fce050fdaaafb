import { type Json, plainKeys, shorten, toJsonPath, toText } from '../../../../core/index.js';
import type { Finding } from '../../../../model/index.js';

/** One difference, as the native verifier reports it. */
export interface VerifierMismatch {
  type: string;
  mismatch: string;
  expected?: Json;
  actual?: Json;
  path?: string;
  key?: string;
}

const LONGEST_VALUE = 200;

const PARTS: Record<string, Finding['part']> = {
  StatusMismatch: 'status',
  BodyTypeMismatch: 'media-type',
  HeaderMismatch: 'header',
  MetadataMismatch: 'header',
};

export function findingsOfMismatch(mismatch: VerifierMismatch): Finding[] {
  const { type, path, key, mismatch: sentence } = mismatch;
  const part = PARTS[type] ?? 'body';
  const keys = path === undefined ? undefined : keysOf(path);
  const missing = /^Actual map is missing the following keys: (.*)$/s.exec(sentence)?.[1];
  if (keys && missing) {
    return missing.split(', ').map((name) => ({
      side: 'provider',
      part,
      at: toJsonPath([...keys, name]),
      keys: [...keys, name],
      keyword: 'required',
      expected: 'a value',
      actual: 'nothing',
    }));
  }
  const actual = toText(mismatch.actual ?? '');
  return [
    {
      side: 'provider',
      part,
      at: key ?? path,
      keys,
      expected: shorten(expectedOf(mismatch), LONGEST_VALUE),
      actual: shorten(actual, LONGEST_VALUE) || 'nothing',
      // The journal masks a value under a credential's name only if it is known to be a string.
      ...((part === 'header' ? actual !== '' : actual.startsWith('"')) && { actualType: 'string' }),
    },
  ];
}

function keysOf(path: string): Finding['keys'] {
  try {
    return plainKeys(path)?.slice();
  } catch {
    // A place in XML, or in a form.
    return undefined;
  }
}

/** The verifier's `expected` is only the consumer's example. What a matcher asks for is only in its message. */
function expectedOf({ type, expected = '', mismatch: sentence }: VerifierMismatch): string {
  const example = toText(expected ?? '');
  if (type === 'StatusMismatch') return /^Expected status code \d+ to be (.+)/.exec(sentence)?.[1] ?? example;
  if (type === 'BodyTypeMismatch' || / to be equal to |but was missing$/.test(sentence)) return example;
  const [, verb, demand] = /^.* to (be|have value|have|match|include) (.+)$/s.exec(sentence) ?? [];
  if (verb === 'have value') return example;
  if (verb === 'match' || verb === 'include')
    return `a value that ${verb === 'match' ? 'matches' : 'includes'} ${demand}`;
  return demand ?? `${shorten(example, LONGEST_VALUE / 2)} (${sentence})`;
}
