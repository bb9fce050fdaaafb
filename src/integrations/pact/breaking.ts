import { type ClientOptions, type Host, ServiceError, printDiagnostic } from '../../core/index.js';
import { currentBuild, mergedPullRequest } from './ci/index.js';
import type { Revision } from './revision.js';

const TICKED = /^[ \t]*(?:(?:[-*+]|\d+[.)])[ \t]+)?\[x\][ \t]+[*_]*Pact breaking change(?![a-z])/im;
/** Comments, code and quotations: a template shows there how to tick the box, and a bot quotes other projects. */
const NOT_SAID = /<!--.*?(?:-->|$)|(```|~~~).*?(?:\1|$)|<(blockquote|pre)\b.*?(?:<\/\2>|$)/gis;

export function isTicked(description = ''): boolean {
  return TICKED.test(description.replace(NOT_SAID, ' '));
}

/** What declares a planned breaking change, in words that can follow "declared by". In doubt, nothing does. */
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
