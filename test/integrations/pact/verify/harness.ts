import { existsSync } from 'node:fs';
import { readJournal } from '../../../../src/journal/index.js';
import { startBroker } from '../../../support/broker.js';
import { openapi } from '../../../support/openapi.js';
import { interaction, pactOf } from '../../../support/pacts.js';
import { makeProject } from '../../../support/project.js';
import { startServer } from '../../../support/server.js';

export const given = (name, params) => ({ providerStates: [{ name, params }] });

/** Three routes of a gateway, and the spec of the service that owns the first. */
export const three = ['/users/7', '/orders/9', '/stock'].map((path) => interaction(path));
export const users = openapi({ 'GET /users/{id}': { tags: ['people'] }, 'POST /stock': {} });

/**
 * A project with `pact.json` (a pact, or its interactions) and a provider. `command` and `verify` run in this process,
 * and give the results too. `inChild` has the same two for a process of its own.
 */
export async function setUp(pact, answer = () => ({ json: { id: 7 } }), files = {}) {
  const project = makeProject({ 'pact.json': Array.isArray(pact) ? pactOf(pact) : pact, ...files });
  const server = await startServer(answer);

  function commandsOf(start) {
    function command(args, env) {
      const running = start(['pact', 'verify', ...args], env);
      const dir = project.path(
        args.includes('--report-dir') ? args[args.indexOf('--report-dir') + 1] : 'waybill-report',
      );
      const ended = running.then((end) => ({
        ...end,
        results: existsSync(dir) ? [...readJournal([dir]).results()] : undefined,
      }));
      return Object.assign(ended, { child: running.child });
    }
    const verify = (args = [], env) => command(['--pact', 'pact.json', '--base-url', server.url, ...args], env);
    return { command, verify };
  }
  return { project, server, ...commandsOf(project.waybill), inChild: commandsOf(project.spawn) };
}

/** Web's main branch reads /a. The provider has broken whatever is under /broken. */
export async function withBroker(options) {
  const broker = await startBroker(options);
  const publish = (paths, version, branch, names) =>
    broker.publish(
      pactOf(
        [paths].flat().map((path) => interaction(path)),
        names,
      ),
      { version, branch },
    );
  publish('/a', 'w1', 'main');
  const made = await setUp([], ({ path }) => ({ json: { id: path.startsWith('/broken') ? 'x' : 1 } }));
  const base = ['--base-url', made.server.url, '--app-version', 'p1'];
  const verify = (args = [], env) => {
    const provider = args.includes('--provider') || args.includes('--pact') ? [] : ['--provider', 'Users'];
    return made.command([...base, ...provider, '--branch', 'feat/x', ...args], { ...broker.env, ...env });
  };
  const asked = () => broker.seen.findLast(({ path }) => path.endsWith('/for-verification')).json;
  const published = () => broker.verifications.map(({ consumer, success }) => [consumer, success]);
  return { ...made, broker, publish, verify, asked, published };
}

export const verdictsOf = ({ results }) => results.map(({ verdict }) => verdict);
export const findingsOf = ({ checks }) => checks.flatMap(({ findings }) => findings);
