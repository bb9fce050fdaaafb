// Which values of earlier replies most likely belong in a place of a request.
import { isVariable, remembered, segmentsOf, toText } from '../../core/index.js';
import { ID_WORDS, KEY_WORDS, nounOf, sharedLength, wordsOf } from '../../plan/index.js';
import type { Lent } from './pool.js';

/** Names that many kinds of record use for their key, and so tell nothing by themselves. */
const COMMON_KEYS = [...ID_WORDS, ...KEY_WORDS, 'title', 'value', 'index', 'content', 'body', 'type'];
const KEYS = [...ID_WORDS, ...KEY_WORDS, 'title', 'value', 'login', 'username', 'sha', 'path'];
const FILLERS = /^(the|a|an|of|to|for|in|is|not|no|or|and|with|this|that|be|by|on|it|api|v\d+|data|error|example)$/;

/** A place that needs a value. */
export interface Wish {
  name: string;
  description: string;
  /** The path of its operation. */
  route: string;
  isInPath: boolean;
  /** What the server said. */
  message: string;
}

export interface Ranked {
  lent: Lent;
  /** From about 5, the names agree. At about 1, it is merely the key of something. */
  score: number;
}

const nounsIn = remembered((text: string): string[] =>
  wordsOf(text)
    .map((word) => nounOf(word))
    .filter((word) => !FILLERS.test(word)),
);

const segmentsOfKey = remembered((operation: string): string[] =>
  segmentsOf(operation.slice(operation.indexOf(' ') + 1)),
);

/** The best first, and each value once. */
export function rankLent(wish: Wish, pool: Lent[]): Ranked[] {
  const scoreOf = scorer(wish);
  const scored = pool.map((lent) => ({ lent, score: scoreOf(lent) })).filter(({ score }) => score > 0);
  const best = new Map<string, Ranked>();
  const kinds = new Map<string, number>();
  for (const { lent, score } of scored.sort((a, b) => b.score - a.score)) {
    if (best.has(toText(lent.value))) continue;
    // If one `username` is refused, the next will hardly do better.
    const kind = lent.names.at(-1) ?? '';
    const repeats = kinds.get(kind) ?? 0;
    kinds.set(kind, repeats + 1);
    best.set(toText(lent.value), { lent, score: score - repeats * 0.3 });
  }
  return [...best.values()].sort((a, b) => b.score - a.score);
}

function scorer({ name, description, route, isInPath, message }: Wish): (lent: Lent) => number {
  const wanted = nounsIn(name);
  const segments = segmentsOf(route);
  const before = isInPath
    ? segments.slice(
        0,
        segments.findIndex((one) => one.includes(`{${name}}`)),
      )
    : [];
  const topics: [string[], number][] = [
    [wanted.filter((word) => !COMMON_KEYS.includes(word)), 3],
    [nounsIn(before.findLast((one) => !isVariable(one) && !COMMON_KEYS.includes(one)) ?? ''), 2.5],
    [nounsIn(message), 2],
    // A description says first what the value is, and then all else.
    [nounsIn(description.split(/[,.;(\n]/)[0] ?? ''), 1.6],
    [nounsIn(description), 0.8],
  ];
  const topicScore = (words: string[]): number => {
    const telling = words.filter((word) => !COMMON_KEYS.includes(word));
    const scores = topics.map(
      ([topic, score]) => (score * telling.filter((word) => topic.includes(word)).length) / telling.length,
    );
    const [best = 0, second = 0] = scores.filter(Boolean).sort((a, b) => b - a);
    return best + second / 4;
  };

  function nameScore({ names, from }: Lent): number {
    const own = nounsIn(names.at(-1) ?? '');
    const last = own.at(-1) ?? '';
    const isCommon = own.length === 1 && COMMON_KEYS.includes(last);
    if (own.length > 0 && own.join('') === wanted.join('')) return isCommon ? 2 : 5;
    if (own.join('').length > 1 && wanted.join('').endsWith(own.join(''))) return isCommon ? 1.8 : 3.5;
    const isWantedCommon = wanted.length === 1 && COMMON_KEYS.includes(wanted[0] as string);
    if (!isWantedCommon && wanted.length > 0 && own.join('').endsWith(wanted.join(''))) return 3.5;
    // "… is not an allowed reaction" names the list `allowed_reactions`.
    if (own.length > 1 && own.every((word) => nounsIn(message).includes(word))) return 3.5;
    const isBareItem = /\[\d+\]$/.test(from);
    const isKey = KEYS.includes(last) || isBareItem;
    // `default_branch` holds the key of a branch.
    if (!isKey && own.length > 1 && topicScore([last]) > 0) return 0.5 + topicScore([last]);
    const isMentioned = isCommon && nounsIn(message).includes(last);
    return isKey ? 1 + (isMentioned ? 0.5 : 0) + topicScore(own) * 0.8 : topicScore(own) * 0.4;
  }

  return (lent) => {
    const byName = nameScore(lent);
    if (byName < 1) return 0;
    const lender = segmentsOfKey(lent.operation);
    const noun = lender.findLast((one) => !isVariable(one) && !COMMON_KEYS.includes(one)) ?? '';
    const holders = lent.names.slice(0, -1).filter((holder) => nounsIn(holder).length > 0);
    const [holder] = holders.slice(-1);
    const byRoute = topicScore(nounsIn(noun));
    const byOwner = holder === undefined ? byRoute : Math.max(topicScore(nounsIn(holder)), byRoute * 0.6);
    const closeness = sharedLength(lender, segments) / Math.max(lender.length, 1);
    const depth = holders.length * 0.3 + lent.indexes.reduce((sum, index) => sum + index * 0.4, 0);
    // An update shows what a create or a read does, and costs more to repeat.
    const isUpdate = /^(PUT|PATCH) /.test(lent.operation);
    return byName + byOwner + closeness - depth - (isUpdate ? 0.3 : 0);
  };
}
