import type { ExchangeInfo } from './call.js';

/**
 * The keys to bind to get every message of an exchange. A direct exchange has no wildcard, so the keys in use are
 * bound.
 */
export function keysForAll({ type, keys = [] }: ExchangeInfo = { type: 'topic' }): string[] {
  return type === 'direct' ? [...new Set(['', ...keys])] : ['#'];
}

/** Whether a binding of somebody else may take a message. Where the key does not decide, any binding may. */
export function reachesOthers({ type, keys }: ExchangeInfo, routingKey: string): boolean {
  if (!keys) return true;
  if (type === 'direct') return keys.includes(routingKey);
  return keys.some((key) => type !== 'topic' || matchesTopic(key, routingKey));
}

/** `*` is one word and `#` any number of them. */
export function matchesTopic(pattern: string, routingKey: string): boolean {
  const wordsOf = (text: string): string[] => (text === '' ? [] : text.split('.'));
  const words = wordsOf(routingKey);
  // For each number of words, whether the pattern so far can cover just that many.
  let covers = [true, ...words.map(() => false)];
  for (const part of wordsOf(pattern)) {
    covers = covers.map((_, count, before) =>
      part === '#'
        ? before.slice(0, count + 1).includes(true)
        : before[count - 1] === true && (part === '*' || part === words[count - 1]),
    );
  }
  return covers[words.length] === true;
}
