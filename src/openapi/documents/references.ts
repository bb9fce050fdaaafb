import { isUrl } from '../../config/index.js';
import {
  type Diagnostic,
  InputError,
  type Keys,
  cached,
  didYouMean,
  isObject,
  pointerKeys,
  unescapeComponent,
} from '../../core/index.js';
import { type SpecFile, type SpecFiles, bareUrl } from './files.js';
import { Findings } from './findings.js';
import { type Document, Node } from './node.js';

/** How deeply the `$ref`s that one pointer passes through may nest. */
const MAX_REF_DEPTH = 4;

export interface ReadSpec<Result> {
  root: Node;
  result: Result;
  warnings: Diagnostic[];
}

/**
 * Gives `read` the root of a spec, and throws the errors that it met. Each pass notes the files that it needs: they are
 * fetched, and the spec is read again. `keyOf` names a file in pointers.
 */
export async function readSpec<Result>(
  files: SpecFiles,
  read: (root: Node) => Result,
  keyOf = (file: SpecFile) => file.key,
): Promise<ReadSpec<Result>> {
  const findings = new Findings();
  const root = rootOf(files, findings, keyOf);
  const result = read(root);
  if (await files.fetchWanted()) return readSpec(files, read, keyOf);
  const { errors, warnings } = findings;
  if (errors.length > 0) throw new InputError(...errors);
  return { root, result, warnings };
}

/** The root of a spec, as a node from which every `$ref` can be followed. */
function rootOf(files: SpecFiles, findings: Findings, keyOf: (file: SpecFile) => string): Node {
  const tops = new Map<SpecFile, Node>();
  const indexes = new Map<Document, Map<string, Node>>();
  /** What a reference means anywhere in a document, except below an `$id`. */
  const targets = new Map<Document, Map<string, Node>>();
  let refDepth = 0;

  function topOf(file: SpecFile): Node {
    let top = tops.get(file);
    if (top) return top;
    top = new Node({ ...file, key: keyOf(file), findings, resolve }, file.source.value);
    tops.set(file, top);
    for (const { flaw, keys } of file.flaws) {
      if (holdsOperations(keys)) throw new InputError(flaw);
      findings.warn(top, flaw);
    }
    return top;
  }

  /** The schema of a document that has this `$id` or anchor. */
  function named(top: Node, name: string): Node | undefined {
    return cached(indexes, top.document, () => indexNames(top, new Map(), new Set())).get(name);
  }

  function resolve(from: Node, reference: string): Node | undefined {
    const known = targets.get(from.document)?.get(reference);
    if (known && !scopeOf(from)) return known.usedBy(from);
    const [, address = '', fragment = ''] = /^([^#]*)#?(.*)$/s.exec(reference.trim()) ?? [];
    const missing = (reason: string, hint?: string): undefined => {
      const message = `The $ref "${reference}" leads nowhere: ${reason}`;
      findings.errorIfNeeded(from, { code: 'dangling-ref', message, hint });
    };
    const start = address ? otherFile(from, address) : (scopeOf(from) ?? ancestors(from).at(-1));
    // The file is still to be fetched.
    if (!start) return undefined;
    if (!(start instanceof Node)) {
      const reason = start.message.replace(/^./, (first) => first.toLowerCase());
      // A flaw on a line of the other file is reported at that line, not at the $ref.
      if (start.place?.line) findings.errorIfNeeded(from, start);
      else missing(reason, start.hint);
      return undefined;
    }
    let found = find(start.usedBy(from), fragment);
    if (found && !scopeOf(from)) cached(targets, from.document, () => new Map()).set(reference, found);
    if (!address) found ??= findNearby(from, fragment);
    return found?.usedBy(from) ?? missing('there is no such place.', suggest(start, fragment));
  }

  function otherFile(from: Node, address: string): Node | Diagnostic | undefined {
    const home = from.document.url;
    const byId = URL.parse(address, baseOf(from));
    const url = URL.parse(address, home.href);
    const known = byId && [ancestors(from).at(-1) as Node, root].map((top) => named(top, byId.href)).find(Boolean);
    if (known) return known;
    // A file from a URL must not reach local ones by way of the root's `$self`.
    const owners = [from.document, root.document].filter((one) => one.url.protocol === home.protocol);
    const beside = byId && owners.map((owner) => besideSelf(byId, owner)).find(Boolean);
    if (beside) {
      const file = files.get(beside);
      if (!file || 'source' in file) return file && topOf(file);
      // Only a file that is not there is looked for at its URL. A flawed one is reported.
      if (file.place?.line) return file;
    }
    if (url && (isUrl(url.href) || (url.protocol === 'file:' && home.protocol === 'file:' && url.host === home.host))) {
      const file = files.get(url);
      return file && 'source' in file ? topOf(file) : file;
    }
    const isLocal = url?.protocol === 'file:' && home.protocol !== 'file:';
    const message = isLocal ? 'A spec from a URL may not read a local file.' : 'It is neither a file nor an HTTP URL.';
    return { code: 'dangling-ref', message };
  }

  function find(start: Node, fragment: string): Node | undefined {
    if (fragment === '' || fragment === '/') return start;
    if (!fragment.includes('/')) {
      const top = ancestors(start).at(-1) as Node;
      return named(top, `${baseOf(start)}#${fragment}`) ?? named(top, `#${fragment}`);
    }
    let node = start;
    for (const key of keysOf(fragment)) {
      node = step(node, key);
      if (node.value === undefined) return undefined;
    }
    return node;
  }

  function step(node: Node, key: string): Node {
    let part = node.at(key);
    if (part.value === undefined) part = node.at(unescapeComponent(key));
    if (part.value !== undefined || node.reference === undefined || refDepth >= MAX_REF_DEPTH) return part;
    // The pointer leads through a map that is itself a $ref.
    refDepth++;
    const target = resolve(node, node.reference);
    const found = target ? step(target, key) : part;
    refDepth--;
    return found;
  }

  /** Looks for a missing `#/…` where authors often mean it: in a pasted schema's `$defs`, or in the root file. */
  function findNearby(from: Node, fragment: string): Node | undefined {
    const around = ancestors(from);
    const starts = /^\/(\$defs|definitions)\//.test(fragment) ? around : around.slice(-1);
    for (const start of [...starts, root]) {
      const found = find(start.usedBy(from), fragment);
      if (found) return found;
    }
    return undefined;
  }

  const root = topOf(files.root);
  return root;
}

export function isMethod(key: unknown): boolean {
  return /^(get|put|post|delete|options|head|patch|trace|query)$/i.test(String(key));
}

/** Whether a place is `paths`, a path or an operation. If its key is repeated, tests would be lost. */
function holdsOperations([section, , key, ...rest]: Keys): boolean {
  if (section !== 'paths') return false;
  if (key === 'additionalOperations') return rest.length <= 1;
  return key === undefined || (isMethod(key) && rest.length === 0);
}

function keysOf(fragment: string): string[] {
  return pointerKeys(fragment.startsWith('/') ? fragment : `/${fragment}`);
}

function suggest(start: Node, fragment: string): string | undefined {
  let node = start;
  for (const key of keysOf(fragment)) {
    if (!node.at(key).exists) return didYouMean(key, node.names);
    node = node.at(key);
  }
  return undefined;
}

/** A node and those around it, innermost first. */
function ancestors(node: Node): Node[] {
  const found = [node];
  for (let outer = node.parent; outer; outer = outer.parent) found.push(outer);
  return found;
}

export function idOf({ value }: Node): string | undefined {
  return isObject(value) && typeof value.$id === 'string' && /^[^#]/.test(value.$id) ? value.$id : undefined;
}

/** The nearest schema with an `$id`: this one, or one around it. */
export function scopeOf(node: Node): Node | undefined {
  return idOf(node) ? node : node.parent && scopeOf(node.parent);
}

/** The URL that a document of OpenAPI 3.2 gives itself. */
function selfOf({ source: { value }, url }: Document): string | undefined {
  const self = isObject(value) && typeof value.$self === 'string' ? URL.parse(value.$self, url.href) : undefined;
  return self?.href.replace(/#.*/s, '');
}

/** What lies beside or below the `$self` of a document is expected at the same place beside its file. */
function besideSelf({ href }: URL, document: Document): URL | undefined {
  const self = selfOf(document);
  const folder = self && URL.parse('.', self)?.href;
  return folder && href.startsWith(folder) ? new URL(`./${href.slice(folder.length)}`, document.url) : undefined;
}

/** The base URL of a node: that of its file, changed by each `$id` around it. */
function baseOf(node: Node): string {
  const { document } = node;
  return ancestors(node)
    .flatMap((outer) => idOf(outer) ?? [])
    .reduceRight(
      (base, id) => URL.parse(id.replace(/#.*/s, ''), base)?.href ?? base,
      selfOf(document) ?? bareUrl(document.url),
    );
}

function indexNames(node: Node, index: Map<string, Node>, seen: Set<unknown>): Map<string, Node> {
  const { value } = node;
  if (typeof value !== 'object' || value === null || seen.has(value)) return index;
  seen.add(value);
  if (isObject(value)) {
    if (idOf(node) || (!node.parent && selfOf(node.document))) index.set(baseOf(node), node);
    const anchor = value.$anchor ?? value.$dynamicAnchor ?? (idOf(node) ? undefined : value.$id);
    if (typeof anchor === 'string') {
      const name = anchor.replace(/^#?/, '#');
      index.set(baseOf(node) + name, node).set(name, node);
    }
  }
  for (const [key, part] of Object.entries(value)) if (typeof part === 'object') indexNames(node.at(key), index, seen);
  return index;
}
