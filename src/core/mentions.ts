// What a server's message mentions: the names of fields, and the values that were sent.

/** In words. */
const LONGEST_NAME = 5;
/** UUIDs, times, and long numbers or hashes: a server makes them anew for each request. */
const SERIALS =
  /\b(\d{4}-\d\d-\d\d[T ][\d:.]+Z?|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|(?=[a-f]*\d)[\da-f]{12,}|\d{7,})\b/gi;

/** Servers write `first_name`, `FirstName` and "first name" for the same field. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

/** Gives a test of whether a text names a field, in any spelling and whatever language stands around it. */
export function namesIn(text: string): (field: string) => boolean {
  // Chinese and Japanese put no space between a name and the words around it.
  const words = (text.match(/[\p{Script=Latin}\d_-]+|[^\P{L}\p{Script=Latin}]+/gu) ?? [])
    .map(plainName)
    .filter(Boolean);
  const runs = words.flatMap((_, start) =>
    Array.from({ length: LONGEST_NAME }, (__, more) => words.slice(start, start + more + 1).join('')),
  );
  const names = new Set(runs);
  return (field) => {
    const name = plainName(field);
    if (/[^\P{L}\p{Script=Latin}]/u.test(name)) return plainName(text).includes(name);
    return name !== '' && [name, `${name}s`, name.replace(/(?<=...)s$/, '')].some((one) => names.has(one));
  };
}

function asWord(value: string): RegExp {
  const escaped = value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`(?<![\\p{Script=Latin}\\d_])${escaped}(?![\\p{Script=Latin}\\d_])`, 'giu');
}

export function repeatsValue(text: string, value: string): boolean {
  return value !== '' && text.toLowerCase().includes(value.toLowerCase()) && asWord(value).test(text);
}

/** The text with `mark` in place of each of these values, and of each id or time that a server has made. */
export function withoutValues(text: string, values: string[], mark: string): string {
  const repeated = values.filter((value) => repeatsValue(text, value)).sort((one, other) => other.length - one.length);
  return repeated.reduce((rest, value) => rest.replace(asWord(value), mark), text.replace(SERIALS, mark));
}
