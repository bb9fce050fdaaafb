import { execFileSync } from 'node:child_process';

/** Runs git in a folder, without the settings of whoever runs the tests. */
export function git(folder, ...args) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
  return execFileSync('git', [...identity, ...args], { cwd: folder, env, stdio: 'pipe' }).toString();
}

/** Commits all that is in a folder. The first call makes it a repository, with the branch `main`. */
export function commitAll(folder) {
  git(folder, 'init', '--initial-branch=main');
  git(folder, 'add', '--all');
  git(folder, 'commit', '--message=Save');
}
