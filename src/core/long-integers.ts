// JSON.parse would round an integer beyond 2^53, so it gets each long one as a marked string. A parser in JavaScript
// builds its strings a character at a time, which takes thirty times their size in memory.

/** An escape, a quote, or an integer of 16 digits or more that stands where a value may. */
const TOKEN = /\\.|"|(?<![^\s:,[])(-?[1-9]\d{15,})(?=\s*(?:[,\]}]|$))/g;

export function parseWithLongIntegers(text: string, toNumber: (digits: string) => unknown): unknown {
  // No server can guess it, so no string of its own passes for a number.
  const mark = `#${Math.random().toString(36)}#`;

  // A reviver would take twice the time and memory.
  function unmarked(value: unknown): unknown {
    if (typeof value === 'string') return value.startsWith(mark) ? toNumber(value.slice(mark.length)) : value;
    if (typeof value !== 'object' || value === null) return value;
    const members = value as Record<string | number, unknown>;
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) members[key] = unmarked(members[key]);
    return value;
  }

  return unmarked(JSON.parse(withMarks(text, mark)));
}

function withMarks(text: string, mark: string): string {
  const parts: string[] = [];
  let copiedTo = 0;
  let isInString = false;
  for (const { 0: token, 1: digits, index } of text.matchAll(TOKEN)) {
    if (token === '"') isInString = !isInString;
    if (isInString || digits === undefined) continue;
    parts.push(text.slice(copiedTo, index), `"${mark}`, digits, '"');
    copiedTo = index + digits.length;
  }
  parts.push(text.slice(copiedTo));
  return parts.join('');
}
