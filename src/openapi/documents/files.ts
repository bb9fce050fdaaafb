import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  type Access,
  type Source,
  download,
  isUrl,
  parseSource,
  parseUrl,
  publicName,
  readText,
  readTextSync,
} from '../../config/index.js';
import { type Diagnostic, InputError, type Keys, unescapeComponent } from '../../core/index.js';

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
 * `$ref`s that are mere data. Reading is synchronous, so a URL is only noted, and `downloadWanted` fetches it.
 */
export class SpecFiles {
  private readonly known = new Map<string, SpecFile | Diagnostic>();
  private readonly wanted = new Set<string>();
  private downloads = 0;

  private constructor(
    readonly root: SpecFile,
    private readonly cwd: string,
    private readonly access?: Access,
  ) {
    this.known.set(bareUrl(root.url), root);
  }

  static async open(location: string, cwd: string, headers?: Record<string, string>): Promise<SpecFiles> {
    if (!isUrl(location)) {
      const name = location.startsWith('file://') ? fileURLToPath(location) : location;
      return new SpecFiles(parse('', pathToFileURL(resolve(cwd, name)), name, await readText(name, cwd)), cwd);
    }
    const { url, access } = parseUrl(location, headers);
    const found = await download(url, access);
    const files = new SpecFiles(parse('', found.url, publicName(url), found.text), cwd, access);
    files.known.set(bareUrl(url), files.root);
    return files;
  }

  /** The file, or the reason why it cannot be read. Undefined for a URL that is still to be downloaded. */
  get(url: URL): SpecFile | Diagnostic | undefined {
    const address = bareUrl(url);
    if (this.known.has(address)) return this.known.get(address);
    if (isUrl(address)) {
      this.wanted.add(address);
      return undefined;
    }
    const key = this.keyOf(url);
    const path = unescapeComponent(key);
    const name = isAbsolute(path) ? path : join(dirname(this.root.source.name), path);
    try {
      this.known.set(address, parse(key, url, name, readTextSync(name, this.cwd)));
    } catch (error) {
      this.known.set(address, reasonOf(error));
    }
    return this.known.get(address);
  }

  withKey(key: string): SpecFile | undefined {
    if (key === '') return this.root;
    return [...this.known.values()].find((file): file is SpecFile => 'key' in file && file.key === key);
  }

  /** Downloads the URLs that `get` was asked for. Gives whether there were any. */
  async downloadWanted(): Promise<boolean> {
    const queue = [...this.wanted];
    this.wanted.clear();
    this.downloads += queue.length;
    if (this.downloads > MAX_DOWNLOADS) {
      throw new InputError({
        code: 'too-many-files',
        message: `The spec refers to more URLs than the limit of ${MAX_DOWNLOADS}.`,
        place: { file: this.root.source.name },
        hint: 'Bundle it into one document.',
      });
    }
    const addresses = queue.values();
    const work = async (): Promise<void> => {
      for (const address of addresses) this.known.set(address, await this.fetch(new URL(address)).catch(reasonOf));
    };
    await Promise.all(Array.from({ length: DOWNLOADS_AT_ONCE }, work));
    return queue.length > 0;
  }

  private async fetch(url: URL): Promise<SpecFile> {
    const found = await download(url, this.access);
    return parse(this.keyOf(url), found.url, publicName(url), found.text);
  }

  private keyOf(url: URL): string {
    const home = this.root.url;
    if (url.protocol !== home.protocol || url.host !== home.host) return bareUrl(url);
    return (posix.relative(home.pathname.replace(/[^/]*$/, ''), url.pathname) || '.') + url.search;
  }
}

/** A URL without its credentials and fragment. */
export function bareUrl({ protocol, host, pathname, search }: URL): string {
  return `${protocol}//${host}${pathname}${search}`;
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
