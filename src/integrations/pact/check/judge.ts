import type { Finding, LocatedCheck, LocatedFinding } from '../../../model/index.js';
import { type LoadedApi, placeOfFault } from '../../../openapi/index.js';
import { basePathOf, createRouter, judgeTwins } from '../../../schema/index.js';
import type { Interaction } from '../parse.js';
import type { TestOutcome } from '../results.js';
import { openComparator } from './comparator.js';
import { exampleOf } from '../example.js';
import { createReplyJudge, replyContent, requestFinding, whyNotCompared } from './values.js';

/** An interaction passes only if all of it was compared. */
export function createPactJudge(
  loaded: LoadedApi,
  cwd: string,
): (one: Interaction, version: number) => Promise<TestOutcome> {
  const { api, locate } = loaded;
  const { schemas } = api;
  const router = createRouter(api.operations, api.servers.map(basePathOf));
  const compare = openComparator(api, cwd);
  const judgeReply = createReplyJudge(schemas);
  const located = (finding: Finding): LocatedFinding => ({ ...finding, place: placeOfFault(locate, finding) });

  function unknownRoute({ method, path = '', place }: Interaction): TestOutcome {
    const methods = router.methodsAt(path);
    const expected = methods.length > 0 ? `${methods.join(' or ')} at this path` : 'a path of the spec';
    const actual = `${method} ${path}`;
    const findings: LocatedFinding[] = [{ side: 'request', part: 'expectation', at: 'route', expected, actual, place }];
    return { verdict: 'failed', checks: [{ name: 'The spec has the operation', status: 'failed', findings }] };
  }

  return async (interaction, version) => {
    if (interaction.kind !== 'http') {
      return { verdict: 'skipped', reason: 'OpenAPI does not describe messages', checks: [] };
    }
    const example = exampleOf(interaction, version);
    const { request, reply } = example;
    const found = judgeTwins(router.find(request.method, request.path), request, schemas);
    if (!found) return unknownRoute(interaction);
    const { route: operation } = found;
    const { faults, warnings } = await compare(example, operation);

    function check(name: string, side: Finding['side'], own: Finding[], notCompared?: string): LocatedCheck {
      const others = faults.filter((fault) => fault.side === side && !own.some((one) => isSamePlace(one, fault)));
      const findings = [...others, ...own].map(located);
      if (findings.length > 0) return { name, status: 'failed', findings };
      return { name, status: notCompared ? 'skipped' : 'passed', findings };
    }
    // A consumer may send a bad request on purpose, to record how it is refused.
    const isRefusal = reply.status >= 400;
    const notCompared = {
      request: isRefusal ? undefined : whyNotCompared(request, operation.body?.content ?? [], schemas),
      reply: whyNotCompared(reply, replyContent(operation, reply.status) ?? [], schemas),
    };
    const requestName = `The request fits ${operation.key}`;
    const checks: LocatedCheck[] = [
      isRefusal
        ? { name: requestName, status: 'skipped', findings: [] }
        : check(requestName, 'request', found.faults.map(requestFinding), notCompared.request),
      check(`The expected reply fits ${operation.key}`, 'provider', judgeReply(reply, operation), notCompared.reply),
    ];
    const gaps = Object.entries(notCompared).flatMap(([part, why]) =>
      why ? `The ${part}'s body was not compared: ${why}` : [],
    );
    const outcome = { checks, warnings: warnings.map(located) };
    if (checks.some(({ status }) => status === 'failed')) return { verdict: 'failed', ...outcome };
    if (gaps.length > 0) return { verdict: 'skipped', reason: gaps.join('. '), ...outcome };
    return { verdict: 'passed', ...outcome };
  };
}

function isSamePlace(one: Finding, other: Finding): boolean {
  return one.part === other.part && one.at?.toLowerCase() === other.at?.toLowerCase();
}
