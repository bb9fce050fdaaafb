// A regular expression as a tree.
import { tokensOf } from './pattern.js';

/**
 * A search keeps what it must remember in numbered slots. A group has three: where it opened, and the start and the end
 * of its text. A repetition has one: where its latest round began.
 */
export type PatternNode =
  /** One character, or a test such as `^` that takes none. */
  | { kind: 'atom'; expression: RegExp }
  | { kind: 'choice'; branches: PatternNode[][] }
  | { kind: 'group'; body: PatternNode; slot: number }
  | { kind: 'look'; body: PatternNode; isBehind: boolean; isNegated: boolean }
  | { kind: 'reference'; name: string }
  | Repetition;

export interface Repetition {
  kind: 'repetition';
  body: PatternNode;
  min: number;
  max: number;
  isLazy: boolean;
  /** The slots of its body are those from here up to its own. */
  firstSlot: number;
  slot: number;
}

export interface PatternTree {
  root: PatternNode;
  slots: number;
  /** The first slot of each group, by its number and by its name. */
  groups: Map<string, number>;
  hasReferences: boolean;
  ignoresCase: boolean;
  /** It can match only at the start of a text. */
  isAnchored: boolean;
}

const BOUNDS: Record<string, string> = { '*': '{0,}', '+': '{1,}', '?': '{0,1}' };

/** The expression must be in Unicode mode, in which every token has one meaning. */
export function parsePattern({ source, flags }: RegExp): PatternTree {
  const tokens = tokensOf(source).reverse();
  const groups = new Map<string, number>();
  let groupCount = 0;
  let slots = 0;
  let hasReferences = false;

  /** Reads up to the end of the current group. */
  function readBranches(): PatternNode[][] {
    const branches: PatternNode[][] = [[]];
    for (let token = tokens.pop(); token !== undefined && token !== ')'; token = tokens.pop()) {
      if (token === '|') branches.push([]);
      else branches[branches.length - 1]?.push(readTerm(token));
    }
    return branches;
  }

  function readTerm(token: string): PatternNode {
    const firstSlot = slots;
    const body = token.startsWith('(') ? readGroup(token) : readSingle(token);
    if (!/^[*+?{]/.test(tokens[tokens.length - 1] ?? '')) return body;
    const quantifier = tokens.pop() as string;
    const [least = '', most = least] = (BOUNDS[quantifier.charAt(0)] ?? quantifier).replace(/[{}?]/g, '').split(',');
    const isLazy = /.\?$/.test(quantifier);
    slots += 1;
    const [min, max] = [Number(least), Number(most || Infinity)];
    return { kind: 'repetition', body, min, max, isLazy, firstSlot, slot: slots - 1 };
  }

  function readSingle(token: string): PatternNode {
    const [, number, name = number] = /^\\(?:([1-9]\d*)|k<(.+)>)$/.exec(token) ?? [];
    if (name === undefined) return { kind: 'atom', expression: new RegExp(token, `${flags}y`) };
    hasReferences = true;
    return { kind: 'reference', name };
  }

  function readGroup(opener: string): PatternNode {
    const readBody = (): PatternNode => ({ kind: 'choice', branches: readBranches() });
    if (opener === '(?:') return readBody();
    if (/[=!]$/.test(opener)) {
      return { kind: 'look', body: readBody(), isBehind: opener.includes('<'), isNegated: opener.endsWith('!') };
    }
    const slot = slots;
    slots += 3;
    groupCount += 1;
    groups.set(String(groupCount), slot);
    if (opener !== '(') groups.set(opener.slice('(?<'.length, -1), slot);
    return { kind: 'group', body: readBody(), slot };
  }

  const branches = readBranches();
  const startsWithAnchor = ([first]: PatternNode[]): boolean =>
    first?.kind === 'atom' && first.expression.source === '^' && !first.expression.multiline;
  const isAnchored = branches.every(startsWithAnchor);
  const ignoresCase = flags.includes('i');
  return { root: { kind: 'choice', branches }, slots, groups, hasReferences, ignoresCase, isAnchored };
}
