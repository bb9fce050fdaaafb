// Reads the objects of a git repository. Their names go to git's input, so that none can be taken for an option.
import { execFile } from 'node:child_process';
import { InputError } from '../../../core/index.js';

/** What git has under a name. `type` is `blob`, `tree`, `symlink` for a link that leaves the tree, or why it has none. */
export interface GitObject {
  type: string;
  id?: string;
  content?: Buffer;
}

/** git ran, and failed. The message is git's own. */
export class GitFailure extends Error {}

export function git(folder: string, args: string[], input = ''): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { encoding: 'buffer', maxBuffer: Infinity } as const;
    const child = execFile('git', ['-C', folder, ...args], options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (typeof error.code !== 'string') return reject(new GitFailure(firstLine(stderr)));
      const message = `git cannot be started (${error.code}), and a spec at git:REV:PATH needs it.`;
      reject(new InputError({ code: 'no-git', message, hint: 'Install git, and put it on the PATH.' }));
    });
    // A git that ends early closes its input, and its exit code says why.
    child.stdin?.on('error', () => {}).end(input);
  });
}

function firstLine(stderr: Buffer): string {
  return (stderr.toString().split('\n')[0] ?? '').replace(/^(fatal|error): /, '');
}

/** One object for each name, such as `main:docs/openapi.yaml`. Symbolic links within the tree are followed. */
export async function readObjects(folder: string, names: string[]): Promise<GitObject[]> {
  const input = names.map((name) => `${name.replaceAll('\n', ' ')}\n`).join('');
  const output = await git(folder, ['cat-file', '--batch', '--follow-symlinks'], input);
  const objects: GitObject[] = [];
  for (let at = 0; at < output.length;) {
    const end = output.indexOf('\n', at);
    const [, id, type = 'missing', size] =
      /^(?:([\da-f]+) )?([a-z]+) (\d+)$/.exec(output.toString('utf8', at, end)) ?? [];
    const content = size === undefined ? undefined : output.subarray(end + 1, end + 1 + Number(size));
    objects.push({ type, id, content });
    at = end + 1 + (content ? content.length + 1 : 0);
  }
  return objects;
}

/** The commit of each submodule in a tree, by its path. */
export async function submodulesOf(folder: string, tree: string): Promise<Map<string, string>> {
  const listing = await git(folder, ['ls-tree', '-r', '-d', '-z', '--full-tree', tree]);
  const links = listing.toString().matchAll(/(?<=^|\0)160000 commit (\w+)\t([^\0]+)/g);
  return new Map([...links].map(([, commit = '', path = '']) => [path, commit]));
}
