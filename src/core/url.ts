/** Percent-decoding that lets a stray `%` be. */
export function unescapeComponent(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
