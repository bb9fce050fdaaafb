// Two teams' pipelines from end to end: the official verifier and command line, against the stand-ins.
import { expect, test } from 'vitest';
import { report, verifyPacts } from '../../../src/index.js';
import { startBroker } from '../../support/broker.js';
import { TICKED, pullRequestJob, pushJob } from '../../support/github.js';
import { interaction, pactOf } from '../../support/pacts.js';
import { makeHost, makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';

const reading = (field) => pactOf([interaction('/users/7', { response: { status: 200, body: { [field]: 'Al' } } })]);

/** Web w1 reads the `name` that Users u1 gives, and both are in production. */
async function startInProduction() {
  const broker = await startBroker();
  const project = makeProject();
  const pact = (line, job) => project.waybill(['pact', ...line.split(' ')], { ...broker.env, ...job });
  const teams = {
    publish(job, field) {
      project.write('pacts/web.json', reading(field));
      return pact('publish pacts', job);
    },
    async verify(job, fields, more = '') {
      const provider = await startServer(() => ({ json: Object.fromEntries(fields.map((field) => [field, 'Al'])) }));
      return pact(`verify --provider Users --base-url ${provider.url}${more}`, job);
    },
    ask: (job, name) => pact(`can-i-deploy --pacticipant ${name} --to-environment production`, job),
    record: (job, name) => pact(`record-deployment --pacticipant ${name} --to-environment production`, job),
    live: () => Object.fromEntries(broker.deployments.map(({ name, version }) => [name, version])),
    verdictsOf: (version) =>
      broker.verifications.filter((one) => one.version === version).map(({ success }) => success),
  };
  broker.verify(broker.publish(reading('name'), { version: 'w1' }), { version: 'u1', branch: 'main' });
  broker.deploy('Web', 'w1');
  broker.deploy('Users', 'u1');
  return teams;
}

async function exits(command, code, text = '') {
  const { code: actual, output } = await command;
  expect([actual, output]).toEqual([code, expect.stringContaining(text)]);
}

test('a compatible change: the consumer waits until the provider has deployed the new field', async () => {
  const { publish, verify, ask, record, live } = await startInProduction();
  const [web, users] = [await pushJob({ commit: 'w2' }), await pushJob({ commit: 'u2' })];

  await exits(publish(web, 'nick'), 0);
  await exits(ask(web, 'Web'), 1, 'not verified');
  await exits(verify(users, ['name', 'nick']), 0, '2 passed');
  await exits(ask(web, 'Web'), 1, 'Users u1: not verified');
  await exits(ask(users, 'Users'), 0, 'Web w1 → Users u2: passed');
  await exits(record(users, 'Users'), 0);
  await exits(ask(web, 'Web'), 0, 'Web w2 → Users u2: passed');
  await exits(record(web, 'Web'), 0);
  expect(live()).toEqual({ Web: 'w2', Users: 'u2' });
});

test('an unplanned break fails the pull request, and blocks the deploy if it is merged', async () => {
  const { verify, ask, verdictsOf } = await startInProduction();
  const body = '- [ ] Pact breaking change';
  await exits(verify(pullRequestJob({ branch: 'rename', commit: 'u2', body }), ['nick'], ' --no-pending'), 1, '$.name');

  const merged = await pushJob({ commit: 'u3', body });
  await exits(verify(merged, ['nick'], ' --pending'), 1, '$.name');
  await exits(ask(merged, 'Users'), 1, 'Web w1 → Users u3: failed');
  expect([verdictsOf('u2'), verdictsOf('u3')]).toEqual([[false], [false]]);

  // Nor does a ticked box help while GitHub cannot be asked.
  const unreadable = await pushJob({ commit: 'u3', body: TICKED, reply: { status: 403 } });
  await exits(ask(unreadable, 'Users'), 1, 'could not be read');
});

test('a planned break passes on the matching branch, and is deployed without asking', async () => {
  const { publish, verify, ask, record, live, verdictsOf } = await startInProduction();
  await exits(publish(pullRequestJob({ branch: 'rename', commit: 'w2', body: TICKED }), 'nick'), 0, 'w2 on rename');
  await exits(verify(pullRequestJob({ branch: 'rename', commit: 'u2', body: TICKED }), ['nick']), 0, '1 passed');

  const users = await pushJob({ commit: 'u3', body: TICKED });
  await exits(verify(users, ['nick']), 0, '$.name');
  expect([verdictsOf('u2'), verdictsOf('u3')]).toEqual([[true], [false]]);
  await exits(ask(users, 'Users'), 0, 'was skipped');
  await exits(record(users, 'Users'), 0);

  const web = await pushJob({ commit: 'w3', body: TICKED });
  await exits(publish(web, 'nick'), 0);
  await exits(ask(web, 'Web'), 0, 'was skipped');
  await exits(record(web, 'Web'), 0);
  expect(live()).toEqual({ Web: 'w3', Users: 'u3' });

  // The next change is held to the new contract.
  const next = await pushJob({ commit: 'u4' });
  await exits(verify(next, ['nick']), 0, '1 passed');
  await exits(ask(next, 'Users'), 0, 'Web w3 → Users u4: passed');
});

test('the library verifies, and publishes the verdict later from the journal', async () => {
  const broker = await startBroker();
  broker.publish(reading('name'));
  const provider = await startServer(() => ({ json: { name: 'Al' } }));
  const host = makeHost(makeProject().dir, broker.env);
  const options = { provider: 'Users', baseUrl: provider.url, appVersion: 'u1', branch: 'main', host };
  const { status, pacts, reportDir } = await verifyPacts(options);
  expect([status, pacts, broker.verifications]).toMatchObject(['passed', [{ success: true, published: false }], []]);

  expect((await report({ dirs: [reportDir], publish: true, host })).pacts).toMatchObject([{ published: true }]);
  expect(broker.verifications).toMatchObject([{ version: 'u1', success: true }]);
});
