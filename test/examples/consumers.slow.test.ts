import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startSampleApi } from '../../examples/sample-api/server.js';
import { makeProject, repoRoot } from '../support/project.js';

function example() {
  const project = makeProject();
  cpSync(join(repoRoot, 'examples/consumers'), project.dir, { recursive: true });
  return project;
}

async function verify(drift) {
  const api = await startSampleApi({ drift });
  onTestFinished(api.stop);
  const before = api.snapshot();
  const flags = ['--overrides', 'provider.yaml', '--base-url', api.url, '--env-var', 'password=open-sesame'];
  const ended = await example().waybill(['run', 'contracts', ...flags]);
  expect(api.snapshot()).toEqual(before);
  expect(ended.stderr).not.toContain('warning');
  return ended;
}

test("the contracts pass against the blueprint's mock", async () => {
  const project = example();
  const mock = project.spawn(['mock', '--collection', 'blueprint.postman_collection.json', '--port', '0']);
  const [url] = /http:\S+/.exec((await once(mock.child.stdout, 'data'))[0]);
  const ended = await project.waybill(['run', 'contracts', '--base-url', url]);
  expect(ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/4 tests.*: 4 passed/) });
});

test('the same contracts pass against the provider, and leave its data as it was', async () => {
  expect(await verify(false)).toMatchObject({ code: 0, stdout: expect.stringMatching(/14 tests.*: 14 passed/) });
});

test('a provider that has drifted breaks only the consumer that relies on the field', async () => {
  const { code, stdout } = await verify(true);
  expect(code).toBe(1);
  expect(stdout).toMatch(/✓ Accounting .*\n✗ Storefront .*1 failed/);
});
