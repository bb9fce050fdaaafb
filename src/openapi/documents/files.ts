import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  type Access,
  type Source,
  download,
  formatGitLocation,
  isGitLocation,
  isUrl,
  parseGitLocation,
  parseSource,
  parseUrl,
  publicName,
  readText,
  readTextSync,
} from '../../config/index.js';
import { type Diagnostic, InputError, type Keys, cached, unescapeComponent } from '../../core/index.js';
import type { GitObject, Revision } from './git/index.js';

const MAX_DOWNLOADS = 3000;
const DOWNLOADS_AT_ONCE = 8;

export interface SpecFile {
  key: string;
  url: URL;
  source: Source;
  flaws: { flaw: Diagnostic; keys: Keys }[];
}

/**
 * The files of one spec. A file is read only when a `$ref` to it is followed, since examples and extensions hold
 * `$ref`s that are mere data. Reading is synchronous, so a URL or a file of a git revision is only noted, and
 * `fetchWanted` gets it.
 */
export class SpecFiles {
  private readonly known = new Map<string, SpecFile | Diagnostic>();
  private readonly wanted = new Set<string>();
  private downloads = 0;
  private mended = (file: SpecFile): SpecFile => file;

  private constructor(
    private readonly original: SpecFile,
    private readonly cwd: string,
    private readonly origin: { access?: Access; revision?: Revision } = {},
  ) {
    this.known.set(bareUrl(original.url), original);
  }

  static async open(location: string, cwd: string, headers?: Record<string, string>): Promise<SpecFiles> {
    if (isGitLocation(location)) {
      const { Revision } = await import('./git/index.js');
      const { revision, path, text } = await Revision.open(location, cwd);
      return new SpecFiles(parse('', pathToFileURL(path), location, text), cwd, { revision });
    }
    if (!isUrl(location)) {
      const name = location.startsWith('file://') ? fileURLToPath(location) : location;
      return new SpecFiles(parse('', pathToFileURL(resolve(cwd, name)), name, await readText(name, cwd)), cwd);
    }
    const { url, access } = parseUrl(location, headers);
    const found = await download(url, access);
    const files = new SpecFiles(parse('', found.url, publicName(url), found.text), cwd, { access });
    files.known.set(bareUrl(url), files.original);
    return files;
  }

  get root(): SpecFile {
    return this.mended(this.original);
  }

  /** The files that were read so far, as they are written. The root is the first. */
  get originals(): SpecFile[] {
    return [...this.known.values()].filter((file) => 'key' in file);
  }

  /** From now on, each file is given as `mend` makes it from the original. */
  mendWith(mend: (original: SpecFile) => Source): void {
    const made = new Map<SpecFile, SpecFile>();
    this.mended = (file) => cached(made, file, () => ({ ...file, source: mend(file) }));
  }

  /** The file, or the reason why it cannot be read. Undefined for one that is still to be fetched. */
  get(url: URL): SpecFile | Diagnostic | undefined {
    const address = bareUrl(url);
    if (!this.known.has(address)) {
      if (isUrl(address) || this.origin.revision) this.wanted.add(address);
      else this.addLocal(url, (name) => readTextSync(name, this.cwd));
    }
    const file = this.known.get(address);
    return file && 'key' in file ? this.mended(file) : file;
  }

  withKey(key: string): SpecFile | undefined {
    if (key === '') return this.root;
    const file = this.originals.find((one) => one.key === key);
    return file && this.mended(file);
  }

  /** Fetches the files that `get` was asked for. Gives whether there were any. */
  async fetchWanted(): Promise<boolean> {
    const addresses = [...this.wanted];
    this.wanted.clear();
    await this.readFromRevision(addresses.filter((address) => !isUrl(address)).map((address) => new URL(address)));
    await this.downloadAll(addresses.filter(isUrl));
    return addresses.length > 0;
  }

  private addLocal(url: URL, read: (name: string) => string): void {
    const key = this.keyOf(url);
    const name = nameBeside(this.original.source.name, unescapeComponent(key));
    try {
      this.known.set(bareUrl(url), parse(key, url, name, read(name)));
    } catch (error) {
      this.known.set(bareUrl(url), reasonOf(error));
    }
  }

  private async readFromRevision(urls: URL[]): Promise<void> {
    const { revision } = this.origin;
    if (!revision || urls.length === 0) return;
    // A URL with an encoded slash is no path to Node, and is read from disk as if the slash were plain.
    const objects = await revision.read(urls.map(({ href }) => fileURLToPath(href.replace(/%2f/gi, '/'))));
    for (const [index, url] of urls.entries()) {
      this.addLocal(url, (name) => revision.textOf(name, objects[index] as GitObject));
    }
  }

  private async downloadAll(queue: string[]): Promise<void> {
    this.downloads += queue.length;
    if (this.downloads > MAX_DOWNLOADS) {
      throw new InputError({
        code: 'too-many-files',
        message: `The spec refers to more URLs than the limit of ${MAX_DOWNLOADS}.`,
        place: { file: this.original.source.name },
        hint: 'Bundle it into one document.',
      });
    }
    const addresses = queue.values();
    const work = async (): Promise<void> => {
      for (const address of addresses) this.known.set(address, await this.fetch(new URL(address)).catch(reasonOf));
    };
    await Promise.all(Array.from({ length: DOWNLOADS_AT_ONCE }, work));
  }

  private async fetch(url: URL): Promise<SpecFile> {
    const found = await download(url, this.origin.access);
    return parse(this.keyOf(url), found.url, publicName(url), found.text);
  }

  private keyOf(url: URL): string {
    const home = this.original.url;
    if (url.protocol !== home.protocol || url.host !== home.host) return bareUrl(url);
    return (posix.relative(home.pathname.replace(/[^/]*$/, ''), url.pathname) || '.') + url.search;
  }
}

/** A URL without its credentials and fragment. */
export function bareUrl({ protocol, host, pathname, search }: URL): string {
  return `${protocol}//${host}${pathname}${search}`;
}

/** The name of a file, from that of the root and the path between them. */
function nameBeside(root: string, path: string): string {
  const inGit = parseGitLocation(root);
  if (inGit) return formatGitLocation({ ...inGit, path: nameBeside(inGit.path, path) });
  return isAbsolute(path) ? path : join(dirname(root), path);
}

function parse(key: string, url: URL, name: string, text: string): SpecFile {
  const flaws: SpecFile['flaws'] = [];
  const source = parseSource(name, text, { forgive: (flaw, keys) => flaws.push({ flaw, keys }) });
  return { key, url, source, flaws };
}

function reasonOf(error: unknown): Diagnostic {
  if (!(error instanceof InputError)) throw error;
  return error.diagnostics[0] as Diagnostic;
}
