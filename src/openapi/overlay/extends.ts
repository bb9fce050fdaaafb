// Which file of a spec the `extends` of an overlay means.
import { unescapeComponent } from '../../core/index.js';
import type { SpecFile } from '../documents/index.js';

/** A spec's query often holds a token, which an overlay would not repeat. */
function addressOf({ origin, pathname }: URL): string {
  return origin + unescapeComponent(pathname);
}

/** A file from a URL has its name from before any redirect. */
export function isNamedBy(extended: URL, { url, source }: SpecFile): boolean {
  return [url, URL.parse(source.name)].some((one) => one && addressOf(one) === addressOf(extended));
}

/**
 * For a spec that is a copy of the one that `extends` names, or an overlay that was moved: the file whose path from
 * the root is the longest end of that name. If there is none, the root is meant.
 */
export function likeliestFile(extended: URL, root: SpecFile, files: SpecFile[]): SpecFile {
  const named = addressOf(extended);
  const pathOf = ({ key, url }: SpecFile): string => {
    const path = key === '' ? url.pathname.replace(/.*\//, '') : key.replace(/^(\.\.\/)+/, '');
    return `/${unescapeComponent(path)}`;
  };
  const fitting = [root, ...files].filter((file) => named.endsWith(pathOf(file)));
  return fitting.toSorted((one, other) => pathOf(other).length - pathOf(one).length)[0] ?? root;
}
