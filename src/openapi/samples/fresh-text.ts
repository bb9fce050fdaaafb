import { type FreshValue, tokensOf } from '../../schema/index.js';
import { DIGITS, LOWER, UPPER, isAtom, isBackReference } from './patterns.js';

const WANTED_LENGTH = 6;
/** Enough that two runs practically never meet. */
const ENOUGH_OUTCOMES = 1e8;
const HEX = '0123456789abcdef';

/** The stretch of a sample that may change, and the characters that keep its look and its format. */
interface Opening {
  start: number;
  end: number;
  alphabets: string[];
  /** Absent where the length is fixed; else what may stand between the old text and the new. */
  joints?: string[];
}

const FREE_FORMATS = /^(?:|string|text|password|slug|.*name|identifier|id|key|code|token)$/i;

function openingIn(sample: string, format = ''): Opening | undefined {
  const span = (part: RegExp, alphabets: string[], joints?: string[]): Opening | undefined => {
    const found = part.exec(sample);
    return found ? { start: found.index, end: found.index + found[0].length, alphabets, joints } : undefined;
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
 * matches with one character of a group in some place, it matches with each of them: one witness proves every outcome.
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
function* layouts(sample: string, { start, end, joints }: Opening, length: number): Generator<[string, string]> {
  const tail = sample.slice(end);
  for (const joint of joints ?? []) yield [sample.slice(0, end) + (end > start || joint === '/' ? joint : ''), tail];
  const first = Math.max(start, end - 80);
  if (joints) for (let cut = end - 1; cut >= first; cut--) yield [sample.slice(0, cut), tail];
  for (let cut = end - length; cut >= first; cut--) yield [sample.slice(0, cut), sample.slice(cut + length)];
}

export function freshText(
  sample: string,
  format: string | undefined,
  patterns: RegExp[],
  accepts: (text: string) => boolean,
): FreshValue | undefined {
  const opening = openingIn(sample, format);
  if (!opening || patterns.some(({ source }) => tokensOf(source).some(isBackReference))) return undefined;

  let best: FreshValue | undefined;
  let outcomes = 1;
  for (const alphabet of opening.alphabets.flatMap((characters) => indistinguishable(characters, patterns))) {
    const wanted = Math.min(
      Math.max(WANTED_LENGTH, Math.ceil(Math.log(ENOUGH_OUTCOMES) / Math.log(alphabet.length))),
      9,
    );
    for (let length = wanted; alphabet.length ** length > outcomes && outcomes < ENOUGH_OUTCOMES; length--) {
      const witness = alphabet.charAt(0).repeat(length);
      for (const [head, tail] of layouts(sample, opening, length)) {
        if (/\p{Cs}/u.test(`${head} ${tail}`) || !accepts(head + witness + tail)) continue;
        best = { kind: 'text', parts: [head, { alphabet, length }, tail].filter((part) => part !== '') };
        outcomes = alphabet.length ** length;
        break;
      }
    }
  }
  return best;
}
