// The variables and the event file of a GitHub Actions job, and the one call of GitHub's API that waybill makes.
import { makeProject } from './project.js';
import { startServer } from './server.js';

export const GITHUB_TOKEN = 'gt-41c7e90b22aa';
export const TICKED = 'Drops the name.\r\n\r\n- [x] Pact breaking change\r\n';

const job = (event) => ({
  CI: 'true',
  GITHUB_REPOSITORY: 'shop/users',
  GITHUB_SERVER_URL: 'https://github.example',
  GITHUB_RUN_ID: '9',
  GITHUB_EVENT_PATH: makeProject().write('event.json', { repository: { default_branch: 'main' }, ...event }),
});

export function pullRequestJob({ branch, commit, body = null, from = 'shop' }) {
  const head = { ref: branch, sha: commit, label: `${from}:${branch}`, repo: { full_name: `${from}/users` } };
  return {
    ...job({ pull_request: { body, head, base: { ref: 'main', repo: { full_name: 'shop/users' } } } }),
    GITHUB_EVENT_NAME: 'pull_request',
    GITHUB_SHA: 'merge-commit',
    GITHUB_REF: 'refs/pull/7/merge',
    GITHUB_HEAD_REF: branch,
  };
}

/** `body` is the description of the pull request that was merged as `commit`. `reply` replaces GitHub's answer. */
export async function pushJob({ branch = 'main', commit, body = null, reply }) {
  const merged = { number: 7, body, merged_at: '2030-01-01T00:00:00Z', merge_commit_sha: commit };
  const api = await startServer(({ path, headers }) => {
    const isKnown = path === `/api/repos/shop/users/commits/${commit}/pulls`;
    return isKnown && headers.authorization === `Bearer ${GITHUB_TOKEN}`
      ? (reply ?? { json: [merged] })
      : { status: 404 };
  });
  return {
    ...job({}),
    GITHUB_EVENT_NAME: 'push',
    GITHUB_SHA: commit,
    GITHUB_REF: `refs/heads/${branch}`,
    GITHUB_API_URL: `${api.url}/api`,
    GITHUB_TOKEN,
  };
}
