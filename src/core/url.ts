// URLs as text: the sandbox has no `URL`, and a URL that holds variables is not one yet.
import { VARIABLE_PATTERN } from './template.js';

/** Percent-encoding. Half a surrogate pair has no encoding, and becomes U+FFFD as it does in a browser. */
export function escapeComponent(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\uFFFD'));
}

/** Percent-decoding. A text with a stray `%` stays as it is. */
export function unescapeComponent(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export interface UrlParts {
  /** The scheme and the host, or the variable that stands for them. */
  origin: string;
  path: string;
  query?: string;
}

/** A `/`, `?` or `#` in the name of a variable ends no part. */
const URL_PARTS = new RegExp(
  `^((?:[^/?#]*://)?(?:${VARIABLE_PATTERN}|[^/?#])*)((?:${VARIABLE_PATTERN}|[^?#])*)(?:\\?([^#]*))?`,
);

export function splitUrl(url: string): UrlParts {
  const parts = URL_PARTS.exec(url);
  return { origin: parts?.[1] ?? '', path: parts?.[2] ?? '', query: parts?.[3] };
}

export function isAbsolute(url: string): boolean {
  return /^[a-z][a-z\d+.-]*:\/\//i.test(url);
}

/** As a browser resolves a link, with the base taken for a folder. */
export function resolveUrl(url: string, base: string): string {
  if (isAbsolute(url)) return url;
  const { origin, path } = splitUrl(base);
  if (url.startsWith('//')) return origin.replace(/\/\/.*/, '') + url;
  if (url.startsWith('/')) return origin + url;
  const folder = path.replace(/\/+$/, '');
  if (url.startsWith('../')) return resolveUrl(url.slice(3), origin + folder.replace(/\/[^/]*$/, ''));
  return `${origin}${folder}/${url.replace(/^\.\//, '')}`;
}
