import { type FreshValue, tokensOf } from '../../schema/index.js';
import { DIGITS, LOWER, UPPER, isAtom, isBackReference } from './patterns.js';

const WANTED_LENGTH = 6;
/** With this many possible values, two runs practically never draw the same. */
const ENOUGH_VALUES = 1e8;
const HEX = '0123456789abcdef';

/** The part of a sample that may change, and the alphabets that keep its format. */
interface EditableSpan {
  start: number;
  end: number;
  alphabets: string[];
  /** What may stand between the old text and appended characters. Absent if the length must stay as it is. */
  separators?: string[];
}

const FREE_FORMATS = /^(?:|string|text|password|slug|.*name|identifier|id|key|code|token)$/i;

function editableSpan(sample: string, format = ''): EditableSpan | undefined {
  const span = (part: RegExp, alphabets: string[], separators?: string[]): EditableSpan | undefined => {
    const found = part.exec(sample);
    return found ? { start: found.index, end: found.index + found[0].length, alphabets, separators } : undefined;
  };
  const small = [LOWER + DIGITS];
  if (/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(sample)) return span(/\w+$/, [HEX, HEX.toUpperCase()]);
  if (/^[^\s@/]+@[^\s@]+$/.test(sample)) return span(/^[\w.+-]*\w(?=@)/, small, ['-', '']);
  if (/^https?:\/\/[^/?#]+(?:\/[\w./-]*)?$/.test(sample)) {
    return span(/(?<=\/\/.*\/)[\w-]*(?=[\w.-]*$)/, small, ['-', '']) ?? span(/$/, small, ['/']);
  }
  if (format.endsWith('hostname')) return span(/^[a-z\d-]+/i, small, ['-', '']);
  if (!FREE_FORMATS.test(format) && !format.startsWith('phone')) return undefined;
  // Dates, times, addresses and versions have rules that the schema does not tell.
  if (/^\d{4}-\d\d-\d\d|^\d\d?[:/]\d\d|^\d+(?:\.\d+){3}|^[[{]/.test(sample)) return undefined;
  if (/^#[\da-f]{6}$/i.test(sample)) return span(/\w+/, [HEX, HEX.toUpperCase()]);
  if (/^\+[\d ()-]+$/.test(sample)) return span(/\d{1,6}$/, [DIGITS]);
  if (/^v?\d+(?:\.\d+)*$/.test(sample)) return span(/\d+$/, ['123456789'], ['']);
  if (/^[\w-]+(?:\.[\w-]+)+\.?$/.test(sample)) return span(/^[\w-]+/, small, ['-', '']);
  if (/^[A-Z\d_-]+$/.test(sample)) return span(/^.*$/, [UPPER, ...small], ['', '-']);
  const isCodeLike = /^(?:[a-z]\w*)?$/.test(sample);
  return span(/^.*$/s, [...small, UPPER], isCodeLike ? ['', '-'] : ['-', '']);
}

/**
 * Splits an alphabet into groups, largest first, whose characters no atom of the patterns tells apart. So if a text
 * matches with one character of a group in some place, it matches with each of them: trying one proves them all.
 */
function indistinguishable(alphabet: string, patterns: RegExp[]): string[] {
  const atoms = patterns.flatMap(({ source, flags }) =>
    [...new Set(tokensOf(source).filter(isAtom))].map((atom) => new RegExp(atom, flags)),
  );
  const groups = new Map<string, string>();
  for (const character of alphabet) {
    const verdicts = atoms.map((atom) => Number(atom.test(character))).join('');
    groups.set(verdicts, (groups.get(verdicts) ?? '') + character);
  }
  return [...groups.values()].filter((group) => group.length > 1).sort((a, b) => b.length - a.length);
}

/** Where `length` new characters could go: behind the old text, over its end, or over any part of it. */
function* layouts(
  sample: string,
  { start, end, separators }: EditableSpan,
  length: number,
): Generator<[string, string]> {
  const tail = sample.slice(end);
  for (const separator of separators ?? [])
    yield [sample.slice(0, end) + (end > start || separator === '/' ? separator : ''), tail];
  const first = Math.max(start, end - 80);
  if (separators) for (let cut = end - 1; cut >= first; cut--) yield [sample.slice(0, cut), tail];
  for (let cut = end - length; cut >= first; cut--) yield [sample.slice(0, cut), sample.slice(cut + length)];
}

export function freshText(
  sample: string,
  format: string | undefined,
  patterns: RegExp[],
  accepts: (text: string) => boolean,
): FreshValue | undefined {
  const editable = editableSpan(sample, format);
  if (!editable || patterns.some(({ source }) => tokensOf(source).some(isBackReference))) return undefined;

  let best: FreshValue | undefined;
  let possibleValues = 1;
  for (const alphabet of editable.alphabets.flatMap((characters) => indistinguishable(characters, patterns))) {
    const wanted = Math.min(Math.max(WANTED_LENGTH, Math.ceil(Math.log(ENOUGH_VALUES) / Math.log(alphabet.length))), 9);
    for (let length = wanted; alphabet.length ** length > possibleValues && possibleValues < ENOUGH_VALUES; length--) {
      const trial = alphabet.charAt(0).repeat(length);
      for (const [head, tail] of layouts(sample, editable, length)) {
        if (/\p{Cs}/u.test(`${head} ${tail}`) || !accepts(head + trial + tail)) continue;
        best = { kind: 'text', parts: [head, { alphabet, length }, tail].filter((part) => part !== '') };
        possibleValues = alphabet.length ** length;
        break;
      }
    }
  }
  return best;
}
