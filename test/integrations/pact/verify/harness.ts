import { existsSync } from 'node:fs';
import { readJournal } from '../../../../src/journal/index.js';
import { pactOf } from '../../../support/pacts.js';
import { makeProject } from '../../../support/project.js';
import { startServer } from '../../../support/server.js';

export const given = (name, params) => ({ providerStates: [{ name, params }] });

/** A project with `pact.json` (a pact, or its interactions) and a provider. `verify` gives the results too. */
export async function setUp(pact, answer = () => ({ json: { id: 7 } }), files = {}) {
  const project = makeProject({ 'pact.json': Array.isArray(pact) ? pactOf(pact) : pact, ...files });
  const server = await startServer(answer);
  function command(args, env) {
    const running = project.spawn(['pact', 'verify', ...args], env);
    const dir = project.path(args.includes('--report-dir') ? args[args.indexOf('--report-dir') + 1] : 'waybill-report');
    const ended = running.then((end) => ({
      ...end,
      results: existsSync(dir) ? [...readJournal([dir]).results()] : undefined,
    }));
    return Object.assign(ended, { child: running.child });
  }
  const verify = (args = [], env) => command(['--pact', 'pact.json', '--base-url', server.url, ...args], env);
  return { project, server, command, verify };
}

export const verdictsOf = ({ results }) => results.map(({ verdict }) => verdict);
export const findingsOf = ({ checks }) => checks.flatMap(({ findings }) => findings);
