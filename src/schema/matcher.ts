// JavaScript's engine needs hours to refuse a long text under a pattern such as `^(\w+\s?)*$`, and nothing can stop it.
// So it gets only the texts that it is sure to finish soon. The limits are counted in steps and not in time, so that a
// verdict is the same on every machine.
import { cached } from '../core/index.js';
import { worstCaseSteps } from './pattern-cost.js';
import { searchPattern } from './pattern-search.js';
import { type PatternTree, parsePattern } from './pattern-tree.js';
import { compilePattern } from './pattern.js';

const STEPS_PER_CHARACTER = 1000;
/** An empty text gets as many steps as this many characters. */
const HEAD_START = 32;
/** Past this many steps of a search, a text gets few more for each character. */
const LONG_SEARCH = { steps: 2_000_000, perCharacter: 20 };

const UNDECIDED_KEPT = 32;

interface Matcher {
  tree: PatternTree;
  /** By the length of a text, rounded up to a power of two. */
  isQuick: Map<number, boolean>;
  /** The latest texts that the search gave up on. A build judges the same few again and again. */
  undecided: string[];
}

const matchers = new Map<string, Matcher>();

/** Whether a text matches a schema's pattern. Undefined when JavaScript cannot read the pattern. */
export function matchesPattern(pattern: string, text: string): boolean | 'undecided' | undefined {
  const expression = compilePattern(pattern);
  if (!expression) return undefined;
  const matcher = cached(matchers, pattern, () => ({
    tree: parsePattern(expression),
    isQuick: new Map(),
    undecided: [],
  }));
  const { tree, isQuick } = matcher;
  const longest = 2 ** (32 - Math.clz32(text.length));
  if (cached(isQuick, longest, () => worstCaseSteps(tree, longest) <= stepsFor(longest))) return expression.test(text);
  return search(matcher, text);
}

function search(matcher: Matcher, text: string): boolean | 'undecided' {
  if (matcher.undecided.includes(text)) return 'undecided';
  const longSearch = LONG_SEARCH.steps + LONG_SEARCH.perCharacter * text.length;
  const found = searchPattern(matcher.tree, text, Math.min(stepsFor(text.length), longSearch));
  if (found === 'undecided') matcher.undecided = [text, ...matcher.undecided].slice(0, UNDECIDED_KEPT);
  return found;
}

function stepsFor(length: number): number {
  return STEPS_PER_CHARACTER * (length + HEAD_START);
}
