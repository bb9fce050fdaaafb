// Verifies pacts that other Pact libraries wrote, against a provider that replays them and against one that is wrong.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parsePact } from '../src/integrations/pact/parse.js';
import { setUp } from '../test/integrations/pact/verify/harness.js';
import { repoRoot } from '../test/support/project.js';

const dir = process.env.PACTS_DIR ?? join(repoRoot, '../shared/data/pact-files');
const files = readdirSync(dir, { recursive: true }).filter((name) => name.endsWith('.json'));

it('finds pacts', () => expect(files).not.toEqual([]));

function replay({ raw: { response } }, version) {
  const content = version < 4 ? response.body : response.body?.content;
  const headers = Object.entries(response.headers ?? {}).map(([name, value]) => [name, [value].flat().join(', ')]);
  const body = typeof content === 'string' || content === undefined ? content : JSON.stringify(content);
  const type = typeof content === 'object' && { 'content-type': 'application/json' };
  // A status of 0 stands in for one that a generator makes.
  const status = response.status || response.generators.status.min;
  return { status, headers: { ...type, ...Object.fromEntries(headers) }, body };
}

it.each(files)('judges every interaction of %s', async (name) => {
  const file = join(dir, name);
  const { interactions, version } = parsePact(name, readFileSync(file, 'utf8'));
  const replies = interactions.filter(({ kind }) => kind === 'http').map((one) => replay(one, version));
  const messages = interactions
    .filter(({ kind }) => kind !== 'http')
    .map(({ description, raw }) => [
      description,
      version < 4 ? raw.contents : raw.contents.content,
      raw.metadata ?? {},
    ]);
  const handlers = `export const messageProviders = Object.fromEntries(${JSON.stringify(messages)}.map(
    ([name, message, metadata]) => [name, () => (process.env.WRONG ? 'wrong' : { message, __pactMessageMetadata: metadata })],
  ));`;
  const { server, command, inChild } = await setUp(
    [],
    ({ path }) => (path === '/_states' ? { json: { id: 13 } } : (replies.shift() ?? { status: 418 })),
    { 'handlers.mjs': handlers },
  );
  const args = ['--pact', file, '--base-url', server.url, '--state-url', '/_states', '--handlers', 'handlers.mjs'];

  const right = await command(args);
  expect(right.results).toHaveLength(interactions.length);
  for (const [at, { verdict, checks }] of right.results.entries()) {
    // Where a generator makes the consumer's value, the example is only a placeholder and may fail its own matcher.
    const generated = Object.keys(interactions[at].raw.response?.generators?.body ?? {});
    const places = checks.flatMap(({ findings }) => findings.map((finding) => finding.at));
    expect(
      places.filter((place) => !generated.includes(place)),
      right.stdout,
    ).toEqual([]);
    expect(verdict, right.stdout).toBe(places.length > 0 ? 'failed' : 'passed');
  }
  const wrong = await inChild.command(args, { WRONG: 'true' });
  expect([wrong.code, wrong.results.map(({ verdict }) => verdict)]).toEqual([1, interactions.map(() => 'failed')]);
});
