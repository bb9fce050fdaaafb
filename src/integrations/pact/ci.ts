import { readFileSync } from 'node:fs';
import { type Host, type Json, tryParseJson } from '../../core/index.js';
import { textAt } from './json.js';

/** What a CI system says of its build. An empty string means unknown. */
interface Build {
  commit?: string;
  /** For a pull request, its own branch. A tag has none. */
  branch?: string;
  mainBranch?: string;
  buildUrl?: string;
  pullRequest?: { description?: string };
}

type Env = Host['env'];

const pullRequestIf = (number: string | undefined): Build => (number && number !== 'false' ? { pullRequest: {} } : {});

/**
 * Each CI system, under a variable that only it sets. For a pull request most of them check out a merge commit, which is
 * never deployed, so the commit is the head of the pull request's own branch.
 */
const SYSTEMS: Record<string, (env: Env) => Build> = {
  GITHUB_SHA: fromGitHub,
  GITLAB_CI: (env) => ({
    commit: env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA || env.CI_COMMIT_SHA,
    branch: env.CI_MERGE_REQUEST_SOURCE_BRANCH_NAME || env.CI_COMMIT_BRANCH,
    mainBranch: env.CI_DEFAULT_BRANCH,
    buildUrl: env.CI_JOB_URL,
    pullRequest: env.CI_MERGE_REQUEST_IID ? { description: env.CI_MERGE_REQUEST_DESCRIPTION } : undefined,
  }),
  TF_BUILD: (env) => ({
    commit: env.SYSTEM_PULLREQUEST_SOURCECOMMITID || env.BUILD_SOURCEVERSION,
    branch: (env.SYSTEM_PULLREQUEST_SOURCEBRANCH || env.BUILD_SOURCEBRANCH)?.replace(/^refs\/(heads\/|.*)/, ''),
    ...pullRequestIf(env.SYSTEM_PULLREQUEST_PULLREQUESTID),
  }),
  CIRCLECI: (env) => ({
    commit: env.CIRCLE_SHA1,
    branch: env.CIRCLE_BRANCH,
    buildUrl: env.CIRCLE_BUILD_URL,
    ...pullRequestIf(env.CIRCLE_PULL_REQUEST),
  }),
  BUILDKITE: (env) => ({
    commit: env.BUILDKITE_COMMIT === 'HEAD' ? undefined : env.BUILDKITE_COMMIT,
    branch: env.BUILDKITE_TAG ? undefined : env.BUILDKITE_BRANCH,
    mainBranch: env.BUILDKITE_PIPELINE_DEFAULT_BRANCH,
    buildUrl: env.BUILDKITE_BUILD_URL,
    ...pullRequestIf(env.BUILDKITE_PULL_REQUEST),
  }),
  BITBUCKET_COMMIT: (env) => ({
    commit: env.BITBUCKET_COMMIT,
    branch: env.BITBUCKET_BRANCH,
    ...pullRequestIf(env.BITBUCKET_PR_ID),
  }),
  JENKINS_URL: (env) => ({
    commit: env.GIT_COMMIT,
    branch: env.TAG_NAME ? undefined : env.CHANGE_BRANCH || env.BRANCH_NAME || env.GIT_BRANCH?.replace(/^origin\//, ''),
    buildUrl: env.BUILD_URL,
    ...pullRequestIf(env.CHANGE_ID),
  }),
};

export function currentBuild(env: Env): Build {
  return Object.entries(SYSTEMS).find(([variable]) => env[variable])?.[1](env) ?? {};
}

function readEvent({ GITHUB_EVENT_PATH: path = '' }: Env): Json | undefined {
  try {
    return tryParseJson(readFileSync(path, 'utf8'));
  } catch {
    // A container step may get the variable without the file.
    return undefined;
  }
}

function fromGitHub(env: Env): Build {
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
