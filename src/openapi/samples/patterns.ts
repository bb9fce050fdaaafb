import RandExp from 'randexp';
import { cached } from '../../core/index.js';
import { tokensOf } from '../../schema/index.js';

export const LOWER = 'abcdefghijklmnopqrstuvwxyz';
export const UPPER = LOWER.toUpperCase();
export const DIGITS = '0123456789';

/** The kinds of character that a sample is written in, the preferred first. */
const KINDS = [LOWER, UPPER, '123456789', '0', '-_.!@#$%&*+=:/,;?^~|()[]<>', ' "\'`\\{}\t\n'];
const PLACEHOLDERS = 0xe000;
const ATTEMPTS = 60;
const USUAL_LENGTH = 8;
/** All attempts at one pattern may write this many of its parts. `((a{1000}){1000}){1000}` wants a billion. */
const MAX_WORK = 300_000;
/** Another attempt may take another branch, but few are worth making. */
const MAX_FAILURES = 4;
/** A spec that asks for more gets a sample that is too short, not a build that runs out of memory. */
export const MAX_LENGTH = 100_000;

const TOO_MUCH = new Error('The pattern asks for too much.');

export const isBackReference = (token: string): boolean => /^\\[1-9k]/.test(token);

/** Whether a token of a pattern stands for one character. */
export const isAtom = (token: string): boolean => !/^(?:[()|^$*+?{]|\\[bB])/.test(token) && !isBackReference(token);

const kindsByAtom = new Map<string, string[][]>();

/** The characters that an atom takes, by kind. Each is tested with a RegExp, since randexp knows no Unicode classes. */
function charactersOf(atom: string): string[][] {
  return cached(kindsByAtom, atom, () => {
    const test = new RegExp(atom, 'u');
    const kinds = KINDS.map((kind) => kind.split('').filter((character) => test.test(character)));
    const others: string[] = [];
    if (kinds.some((kind) => kind.length > 0)) return kinds.filter((kind) => kind.length > 0);
    for (let code = 0; code < 0x20000 && others.length < 20; code++) {
      const character = String.fromCodePoint(code);
      if ((code < 0xd800 || code > 0xdfff) && test.test(character)) others.push(character);
    }
    return [others];
  });
}

type Node = Parameters<RandExp['_gen']>[0];

/** Lets randexp walk a pattern, and steers it towards a length. It takes the preferred characters unless `isRandom`. */
class PatternWriter extends RandExp {
  atoms: string[] = [];
  seed = 1;
  isRandom = false;
  /** Characters still to be added beyond the least that the pattern needs. */
  spare = 0;
  /** The most that one repetition may add to its least. */
  stretch = Infinity;
  workLeft = 0;

  override randInt(low: number, high: number): number {
    this.seed = (this.seed * 48271) % 2147483647;
    return low + (this.seed % (high - low + 1));
  }

  override _gen(node: Node, groups: (string | null)[]): string {
    this.workLeft -= 1;
    if (this.workLeft < 0) throw TOO_MUCH;
    if ('min' in node) {
      const { min, max, value } = node;
      let text = this.repeat(value, min, groups);
      const limit = Math.min(max, min + (this.isRandom ? this.randInt(0, this.stretch) : this.stretch));
      for (let count = min; count < limit && this.spare > 0; count++) {
        const { spare } = this;
        this.spare = spare - 1;
        const more = this._gen(value, groups);
        this.spare = spare - Math.max(more.length, 1);
        text += more;
      }
      return text;
    }
    const atom = 'value' in node ? this.atoms[Number(node.value) - PLACEHOLDERS] : undefined;
    if (atom === undefined) return super._gen(node, groups);
    const kinds = charactersOf(atom);
    return this._randSelect((this.isRandom ? this._randSelect(kinds.slice(0, 5)) : kinds[0]) ?? []) ?? '';
  }

  /** Gives up as soon as the rounds so far show that all of them would be too much. */
  private repeat(node: Node, times: number, groups: (string | null)[]): string {
    const { workLeft } = this;
    let text = '';
    for (let done = 1; done <= times; done++) {
      text += this._gen(node, groups);
      const scale = times / done;
      if (text.length * scale > MAX_LENGTH || (workLeft - this.workLeft) * scale > workLeft) throw TOO_MUCH;
    }
    return text;
  }

  /** Undefined if the text would be too long, or take too long to write. */
  tryGen(): string | undefined {
    try {
      const text = this.gen();
      return text.length > MAX_LENGTH ? undefined : text;
    } catch (error) {
      // A chain of back references may outgrow the longest string.
      if (error === TOO_MUCH || error instanceof RangeError) return undefined;
      throw error;
    }
  }
}

function createWriter(source: string): PatternWriter | undefined {
  const tokens = tokensOf(source);
  const atoms = [...new Set(tokens.filter(isAtom))];
  const outline = tokens.map((token) => {
    if (isAtom(token)) return String.fromCharCode(PLACEHOLDERS + atoms.indexOf(token));
    return token
      .replace(/^\(\?<[=!]/, '(?=')
      .replace(/^\(\?<.+>/, '(')
      .replace(/(?<=[*+?}])\?$/, '');
  });
  try {
    return Object.assign(new PatternWriter(outline.join('')), { atoms });
  } catch {
    return undefined;
  }
}

const writers = new Map<string, PatternWriter | undefined>();

/** Text that probably matches a pattern and has a length in range; lookarounds are left to chance. */
export function* textsMatching({ source }: RegExp, least: number, most: number, variant: number): Generator<string> {
  const writer = cached(writers, source, () => createWriter(source));
  if (!writer) return;
  writer.workLeft = MAX_WORK;
  for (let attempt = 0; attempt < ATTEMPTS && writer.workLeft > 0; attempt++) {
    const length = Math.min(Math.max(USUAL_LENGTH + (attempt % 5) * 2, least), most);
    const write = (spare: number): string | undefined => {
      const seed = (1234567 + variant * 7919 + attempt * 104729) % 2147483647;
      const stretch = attempt % 3 === 0 ? Math.max(Math.ceil(length / 2), 1) : length;
      return Object.assign(writer, { seed, spare, stretch, isRandom: attempt >= 6 && attempt % 2 === 0 }).tryGen();
    };
    const shortest = write(0);
    if (shortest === undefined) {
      writer.workLeft -= MAX_WORK / MAX_FAILURES;
      continue;
    }
    const text = write(length - shortest.length) ?? shortest;
    // A pattern without anchors leaves room around its match.
    if (variant > 0) yield `${text}${variant + 1}`;
    yield* [text, shortest];
    if (text.length < least) yield* [text.padEnd(least, 'x'), text.padStart(least, 'x')];
  }
}
