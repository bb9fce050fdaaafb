// From the results of one spec to changes in a draft of it.
import type { LocatedFinding, Result } from '../../../model/index.js';
import type { LoadedSpec } from '../../../openapi/index.js';
import { causeKey, describeWarning, sourceOf } from '../../analysis/index.js';
import { Lacks } from './bodies.js';
import { type Draft, dialectOf } from './draft.js';
import { type Exchange, exchangesWith } from './exchange.js';
import { mendSchemas, typesStillUsed } from './mend.js';
import { Replies } from './replies.js';

/** The parts of a reply that a spec describes. Captures and expectations are the user's own. */
const OF_THE_SPEC = ['status', 'media-type', 'header', 'body'];

/** A finding that no change of the draft clears. */
export interface Unexpressed {
  operation: string;
  finding: string;
  place?: string;
  why: string;
}

export function propose(spec: LoadedSpec, results: () => Iterable<Result>, draft: Draft): Unexpressed[] {
  const exchangeOf = exchangesWith(spec.api);
  function* exchanges(): Iterable<Exchange> {
    for (const result of results()) yield* [exchangeOf(result) ?? []].flat();
  }
  const lacks = new Lacks(spec, draft);
  const replies = new Replies(spec, draft, lacks.validator);
  const unexpressed = new Map<string, Unexpressed>();

  for (const exchange of exchanges()) {
    const { result, operation, declared, findings } = exchange;
    const objection = objectionTo(exchange);
    // A test that expects a status shows that it belongs to the API.
    const isExpected = !objection && !declared && result.verdict === 'passed' && result.role === 'test';
    const isAdded = isExpected && replies.add(exchange) === undefined;
    for (const finding of isAdded ? [] : findings.filter(isAboutReply)) {
      const why = objection ?? (finding.part === 'body' ? lacks : replies).note(exchange, finding);
      const key = causeKey(result, finding, '');
      if (why === undefined || unexpressed.has(key) || (result.probe && finding.keyword === 'undeclared')) continue;
      unexpressed.set(key, {
        operation: operation.key,
        finding: describeWarning(finding),
        place: sourceOf(finding),
        why,
      });
    }
  }
  mendSchemas(lacks, typesStillUsed(lacks, spec.api, exchanges()), draft, dialectOf(spec));
  replies.mend();
  return [...unexpressed.values()];
}

function isAboutReply({ side, part }: LocatedFinding): boolean {
  return side === 'provider' && OF_THE_SPEC.includes(part);
}

/** The answer to a request that was odd or wrong says nothing about what the API promises. */
function objectionTo({ result, findings }: Exchange): string | undefined {
  if (result.probe) return 'only a probe showed it';
  return findings.some(({ side }) => side === 'request') ? 'the request was at fault' : undefined;
}
