// How long JavaScript's engine can take over a pattern, at worst. It tries every way of matching, one after another.
import type { PatternNode, PatternTree, Repetition } from './pattern-tree.js';

interface Cost {
  /** The ways in which a part can match at one place. What follows it is tried once for each. */
  ways: number;
  /** The steps that trying them all takes. */
  steps: number;
}

/** An upper bound for the engine's steps on any text up to this length. */
export function worstCaseSteps({ root, isAnchored }: PatternTree, length: number): number {
  return costOf(root, length).steps * (isAnchored ? 1 : length + 1);
}

function costOf(node: PatternNode, length: number): Cost {
  switch (node.kind) {
    case 'atom':
      return { ways: 1, steps: 1 };
    case 'reference':
      return { ways: 1, steps: length };
    case 'group':
      return costOf(node.body, length);
    case 'look':
      return { ways: 1, steps: costOf(node.body, length).steps };
    case 'choice':
      return node.branches.map((parts) => costOfSequence(parts, length)).reduce(either);
    case 'repetition':
      return costOfRepetition(node, length);
  }
}

function either(one: Cost, other: Cost): Cost {
  return { ways: one.ways + other.ways, steps: one.steps + other.steps };
}

function costOfSequence(parts: PatternNode[], length: number): Cost {
  const total = { ways: 1, steps: 1 };
  for (const part of parts) {
    const { ways, steps } = costOf(part, length);
    total.steps += total.ways * steps;
    total.ways *= ways;
  }
  return total;
}

function costOfRepetition({ body, min, max }: Repetition, length: number): Cost {
  const { ways, steps } = costOf(body, length);
  // Only the first `min` rounds may take no character.
  const rounds = Math.min(max, min + length);
  if (ways === 1) return { ways: rounds - min + 1, steps: (rounds + 1) * steps };
  // A sum of powers is less than twice the last of them.
  return { ways: 2 * ways ** rounds, steps: 2 * ways ** Math.max(rounds - 1, 0) * steps };
}
