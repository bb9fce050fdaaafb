import { readFileSync } from 'node:fs';
import {
  type ClientOptions,
  type Host,
  type Json,
  ServiceError,
  createClient,
  tryParseJson,
  valueAt,
} from '../../../core/index.js';
import type { Build } from './types.js';

function textAt(root: Json | undefined, path: string): string | undefined {
  const value = valueAt(root, path.split('.'));
  return typeof value === 'string' ? value : undefined;
}

function readEvent({ GITHUB_EVENT_PATH: path = '' }: Host['env']): Json | undefined {
  try {
    return tryParseJson(readFileSync(path, 'utf8'));
  } catch {
    // A container step may get the variable without the file.
    return undefined;
  }
}

export function fromGitHub(env: Host['env']): Build {
  const event = readEvent(env);
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository, GITHUB_RUN_ID: run, GITHUB_REF: ref = '' } = env;
  const common = {
    mainBranch: textAt(event, 'repository.default_branch'),
    buildUrl: server && repository && run && `${server}/${repository}/actions/runs/${run}`,
  };
  // `pull_request_target`, and a pull request that was merged, have the ref of the base branch and run its code.
  const isPullRequest = ref.startsWith('refs/pull/') || (!ref && Boolean(env.GITHUB_HEAD_REF));
  if (!isPullRequest) return { ...common, commit: env.GITHUB_SHA, branch: /^refs\/heads\/(.+)/.exec(ref)?.[1] };

  const branch = env.GITHUB_HEAD_REF || textAt(event, 'pull_request.head.ref');
  const isFork =
    textAt(event, 'pull_request.head.repo.full_name') !== textAt(event, 'pull_request.base.repo.full_name');
  return {
    ...common,
    commit: textAt(event, 'pull_request.head.sha'),
    // The main branch of a fork must not become the broker's.
    branch: isFork && branch === common.mainBranch ? textAt(event, 'pull_request.head.label') : branch,
    pullRequest: { description: textAt(event, 'pull_request.body') },
  };
}

/** The pull request whose merge is the pushed commit, if there is one. Throws `ServiceError`. */
export async function mergedPullRequest(
  env: Host['env'],
  wait?: ClientOptions['wait'],
): Promise<{ number: string; description?: string } | undefined> {
  const { GITHUB_API_URL: url, GITHUB_REPOSITORY: repository, GITHUB_SHA: commit } = env;
  if (!url || !repository) throw new ServiceError('GITHUB_API_URL or GITHUB_REPOSITORY is not set');
  const token = (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim();
  const client = createClient({
    service: 'GitHub',
    baseUrl: url.replace(/\/+$/, ''),
    headers: { accept: 'application/vnd.github+json', ...(token && { authorization: `Bearer ${token}` }) },
    secrets: token ? [token] : [],
    retries: 2,
    rateLimitWaits: 1,
    backoffMs: 500,
    wait,
  });
  const pulls = await client({ method: 'GET', path: `/repos/${repository}/commits/${commit}/pulls?per_page=100` });
  if (!Array.isArray(pulls)) throw new ServiceError("GitHub's answer is no list of pull requests", 200);
  // The list also has open pull requests that merely hold the commit.
  const merged = pulls.find((pull) => textAt(pull, 'merged_at') && textAt(pull, 'merge_commit_sha') === commit);
  return merged ? { number: String(valueAt(merged, ['number'])), description: textAt(merged, 'body') } : undefined;
}
