// From the results of one spec to changes in a draft of it.
import { type LocatedFinding, type Result, isVariation } from '../../../model/index.js';
import type { LoadedSpec } from '../../../openapi/index.js';
import { causeKey, describeWarning, sourceOf } from '../../analysis/index.js';
import { BodyDrift } from './bodies.js';
import { type SpecDraft, dialectOf } from './draft.js';
import { type ObservedReply, replyObserver } from './observed.js';
import { patchSchemas, typesStillUsed } from './patch-schemas.js';
import { ReplyDrift } from './replies.js';

/** The parts of a reply that a spec describes. Captures and expectations are the user's own. */
const OF_THE_SPEC = ['status', 'media-type', 'header', 'body'];

/** A finding that no change of the draft clears. */
export interface Unexpressed {
  operation: string;
  finding: string;
  place?: string;
  why: string;
}

export function propose(spec: LoadedSpec, results: () => Iterable<Result>, draft: SpecDraft): Unexpressed[] {
  const observe = replyObserver(spec.api);
  function* observations(): Iterable<ObservedReply> {
    for (const result of results()) yield* [observe(result) ?? []].flat();
  }
  const bodies = new BodyDrift(spec, draft);
  const replies = new ReplyDrift(spec, draft, bodies.validator);
  const unexpressed = new Map<string, Unexpressed>();

  for (const observed of observations()) {
    const { result, operation, declared, findings } = observed;
    const ignored = whyIgnored(observed);
    // A test that expects a status shows that it belongs to the API.
    const isExpected = !ignored && !declared && result.verdict === 'passed' && result.role === 'test';
    const isAdded = isExpected && replies.add(observed) === undefined;
    for (const finding of isAdded ? [] : findings.filter(isAboutReply)) {
      const why = ignored ?? (finding.part === 'body' ? bodies : replies).record(observed, finding);
      const key = causeKey(result, finding, '');
      if (why === undefined || unexpressed.has(key)) continue;
      if (isVariation(result) && finding.keyword === 'undeclared') continue;
      unexpressed.set(key, {
        operation: operation.key,
        finding: describeWarning(finding),
        place: sourceOf({ ...finding, writtenAt: undefined }),
        why,
      });
    }
  }
  patchSchemas(bodies, typesStillUsed(bodies, spec.api, observations()), draft, dialectOf(spec));
  replies.patch();
  return [...unexpressed.values()];
}

function isAboutReply({ side, part }: LocatedFinding): boolean {
  return side === 'provider' && OF_THE_SPEC.includes(part);
}

/** The answer to a request that was odd or wrong says nothing about what the API promises. */
function whyIgnored({ result, findings }: ObservedReply): string | undefined {
  if (result.probe) return 'only a probe showed it';
  if (findings.some(({ breach }) => breach)) return 'it is about who may do this, which no change to the spec settles';
  // A reply that one actor gets must not loosen the spec for all.
  if (result.access) return 'only a test of access showed it';
  return findings.some(({ side }) => side === 'request') ? 'the request was at fault' : undefined;
}
