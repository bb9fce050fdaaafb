import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Given } from '../../config/index.js';
import { type Host, InputError } from '../../core/index.js';
import { currentBuild } from './ci.js';
import type { versionOptions } from './options.js';

/** The application as the broker knows it. */
export interface Revision {
  version?: string;
  branch?: string;
  buildUrl?: string;
  /** Never true in a pull request. */
  isMain: boolean;
}

/** An option beats CI, which beats git. */
export async function revisionOf(given: Given<typeof versionOptions>, host: Host): Promise<Revision> {
  const build = currentBuild(host.env);
  const [version, branch] = await Promise.all([
    given.appVersion || build.commit || git(host, 'rev-parse', '--verify', 'HEAD'),
    // A detached HEAD has no branch, and is not one called "HEAD".
    given.branch || build.branch || git(host, 'branch', '--show-current'),
  ]);
  const mainBranch = given.mainBranch || build.mainBranch;
  const isMain = !build.pullRequest && (mainBranch ? branch === mainBranch : /^(main|master)$/.test(branch ?? ''));
  return { version, branch, buildUrl: given.buildUrl || build.buildUrl || undefined, isMain };
}

export function requireVersion({ version }: Revision): string {
  if (version) return version;
  throw new InputError({
    code: 'no-app-version',
    message: 'The version of your application is not known: neither CI nor git names a commit',
    hint: 'Give --app-version.',
  });
}

async function git({ cwd, env }: Host, ...args: string[]): Promise<string | undefined> {
  const printed = await promisify(execFile)('git', args, { cwd, env }).catch(() => undefined);
  return printed?.stdout.trim() || undefined;
}
