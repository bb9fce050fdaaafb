import { type ClientOptions, type Host, ServiceError, printDiagnostic, valueAt } from '../../core/index.js';
import { createClient } from '../../secrets/index.js';
import { currentBuild } from './ci.js';
import { textAt } from './json.js';
import type { Revision } from './revision.js';

const TICKED = /^[ \t]*(?:(?:[-*+]|\d+[.)])[ \t]+)?\[x\][ \t]+[*_]*Pact breaking change(?![a-z])/im;
/** A tick in a comment, code or a quotation does not count: templates show examples there, and bots quote others. */
const QUOTED = /<!--.*?(?:-->|$)|(```|~~~).*?(?:\1|$)|<(blockquote|pre)\b.*?(?:<\/\2>|$)/gis;

export function isTicked(description = ''): boolean {
  return TICKED.test(description.replace(QUOTED, ' '));
}

/** Where a planned breaking change is declared, in words that can follow "declared by". If in doubt, it is not. */
export async function declaredBreak(
  { breakingChange }: { breakingChange?: boolean },
  { isMain }: Revision,
  { env, err }: Host,
  wait?: ClientOptions['wait'],
): Promise<string | undefined> {
  if (breakingChange !== undefined) return breakingChange ? '--breaking-change' : undefined;

  const variable = env.PACT_BREAKING_CHANGE?.trim().toLowerCase();
  if (variable === 'true') return 'PACT_BREAKING_CHANGE';
  if (variable && variable !== 'false') {
    const message = 'PACT_BREAKING_CHANGE is neither true nor false, so it declares nothing';
    printDiagnostic(err, 'warning', { code: 'breaking-change-unknown', message });
  }

  if (isTicked(currentBuild(env).pullRequest?.description)) return "the pull request's description";
  if (!isMain || env.GITHUB_EVENT_NAME !== 'push') return undefined;
  try {
    const merged = await mergedPullRequest(env, wait);
    return merged && isTicked(merged.description) ? `the description of pull request #${merged.number}` : undefined;
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    printDiagnostic(err, 'warning', {
      code: 'breaking-change-unknown',
      message: `The merged pull request could not be read, so no breaking change is declared. ${error.message}`,
      hint: 'Give the step GITHUB_TOKEN, with the permission "pull-requests: read".',
    });
    return undefined;
  }
}

/** The pull request whose merge is the pushed commit, if there is one. Throws `ServiceError`. */
async function mergedPullRequest(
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
