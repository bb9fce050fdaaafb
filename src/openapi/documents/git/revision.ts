import { existsSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { type GitLocation, decodeText, formatGitLocation, parseGitLocation } from '../../../config/index.js';
import { InputError } from '../../../core/index.js';
import { GitFailure, type GitObject, git, readObjects, submodulesOf } from './objects.js';

/** A folder in a repository, and its path from the root with a final slash. */
interface Checkout {
  folder: string;
  prefix: string;
}

/** The files of one revision of a git repository. They are known by the paths that they have in a checkout. */
export class Revision {
  private constructor(
    private readonly name: string,
    private readonly tree: string,
    private readonly checkout: Checkout,
  ) {}

  /** Reads `git:REV:PATH`. `path` is where the file stands in a checkout. */
  static async open(location: string, cwd: string): Promise<{ revision: Revision; path: string; text: string }> {
    const parts = parseGitLocation(location);
    if (!parts) {
      const hint = 'Write git:REV:PATH, such as git:origin/main:openapi.yaml.';
      throw new InputError({
        code: 'bad-git-location',
        message: 'This names no revision and path.',
        place: { file: location },
        hint,
      });
    }
    const checkout = await findCheckout(location, cwd, resolve(cwd, parts.path));
    const revision = new Revision(parts.revision, await findTree(checkout.folder, parts), checkout);
    const paths = candidates(parts.path, cwd, checkout);
    const objects = await revision.read(paths);
    const found = objects.findIndex(({ type }) => type === 'blob');
    const index = Math.max(found, 0);
    return { revision, path: paths[index] as string, text: revision.textOf(location, objects[index] as GitObject) };
  }

  /** One object for each absolute path. */
  async read(paths: string[]): Promise<GitObject[]> {
    const { folder, prefix } = this.checkout;
    const fromRoot = paths.map((path) => pathFromRoot(this.checkout, path));
    // git gives up at a path that leaves the repository, so such a one is asked for under a name that no tree has.
    const names = fromRoot.map((path) => `${this.tree}:${path ?? '.git'}`);
    const objects = await this.ask(() => readObjects(folder, names));
    if (objects.every(({ type }) => type === 'blob')) return objects;

    for (const [home, commit] of await this.ask(() => submodulesOf(folder, this.tree))) {
      const inside = [...paths.keys()].filter((index) => fromRoot[index]?.startsWith(`${home}/`));
      if (inside.length === 0) continue;
      const submodule = await this.submodule(resolve(folder, relative(prefix, home)), home, commit);
      const found = await submodule.read(inside.map((index) => paths[index] as string));
      for (const [at, index] of inside.entries()) objects[index] = found[at] as GitObject;
    }
    return objects;
  }

  /** The text of an object that `read` gave. Throws if it is no file. */
  textOf(file: string, { type, content }: GitObject): string {
    if (type === 'blob' && content) return decodeText(file, content);
    const place = { file };
    if (type === 'tree') {
      throw new InputError({
        code: 'not-a-file',
        message: 'This is a folder, not a file.',
        place,
        hint: 'Name the file itself.',
      });
    }
    if (type === 'symlink' || type === 'loop') {
      const message = `This symbolic link leads ${type === 'loop' ? 'in a loop' : 'out of the repository'}.`;
      throw new InputError({ code: 'file-unreadable', message, place, hint: 'Name the file itself.' });
    }
    const hint = 'Check that the file was committed there, and under this path.';
    throw new InputError({
      code: 'not-in-revision',
      message: `The revision ${this.name} has no such file.`,
      place,
      hint,
    });
  }

  private async submodule(folder: string, name: string, commit: string): Promise<Revision> {
    const tree = await treeOf(folder, commit);
    if (tree) return new Revision(this.name, tree, { folder, prefix: '' });
    throw new InputError({
      code: 'unknown-revision',
      message: `${this.name} has the submodule ${name} at the commit ${commit}, which is not here.`,
      hint: `Check the submodule out, and run "git fetch origin ${commit}" in it.`,
    });
  }

  private async ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    try {
      return await question();
    } catch (error) {
      if (!(error instanceof GitFailure)) throw error;
      throw new InputError({ code: 'file-unreadable', message: `git cannot read ${this.name}: ${error.message}` });
    }
  }
}

/** The repository of the working folder if the path is in it, or else that of the path's own folder. */
async function findCheckout(file: string, cwd: string, path: string): Promise<Checkout> {
  let reason = '';
  for (const folder of [cwd, dirname(path)]) {
    try {
      const prefix = (await git(folder, ['rev-parse', '--show-prefix'])).toString().replace(/\n$/, '');
      if (pathFromRoot({ folder, prefix }, path) !== undefined) return { folder, prefix };
    } catch (error) {
      if (!(error instanceof GitFailure)) throw error;
      reason ||= error.message;
    }
  }
  throw new InputError({
    code: 'no-repository',
    message: `This path is in no git repository that can be read. git says: ${reason}`,
    place: { file },
    hint: 'Run the command in a clone, or name a file or a URL.',
  });
}

function pathFromRoot({ folder, prefix }: Checkout, path: string): string | undefined {
  const way = relative(folder, path);
  const fromRoot = posix.join(prefix, way.replaceAll(sep, '/'));
  if (isAbsolute(way) || fromRoot.split('/')[0] === '..') return undefined;
  return fromRoot.replace(/^\.\/?$/, '');
}

/**
 * A path starts from the working folder, or else from the root, as in git. A file that is on disk here is the one that
 * is meant, also where it is newer than the revision and the root has another of its name.
 */
function candidates(path: string, cwd: string, { folder, prefix }: Checkout): string[] {
  const here = resolve(cwd, path);
  if (existsSync(here) || /^\.\.?[/\\]/.test(path)) return [here];
  return [here, resolve(folder, relative(prefix, '.'), path)];
}

async function treeOf(folder: string, revision: string): Promise<string | undefined> {
  try {
    return (await readObjects(folder, [`${revision}^{tree}`]))[0]?.id;
  } catch (error) {
    if (error instanceof GitFailure) return undefined;
    throw error;
  }
}

async function findTree(folder: string, location: GitLocation): Promise<string> {
  const { revision } = location;
  const tree = await treeOf(folder, revision);
  if (tree) return tree;
  const remote = `origin/${revision}`;
  const hint = (await treeOf(folder, remote))
    ? `Did you mean ${formatGitLocation({ ...location, revision: remote })}?`
    : 'A shallow clone, as CI makes, lacks older commits and other branches. To fetch the base branch: git fetch origin BRANCH:refs/remotes/origin/BRANCH';
  const message = `The repository has no revision "${revision}".`;
  throw new InputError({ code: 'unknown-revision', message, place: { file: formatGitLocation(location) }, hint });
}
