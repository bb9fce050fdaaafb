import { once } from 'node:events';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { makeProject, repoRoot } from '../../support/project.js';

it("passes its own spec's collection, keeps its port, and ends on SIGTERM", async () => {
  const project = makeProject();
  const spec = ['--spec', join(repoRoot, 'examples/sample-api/openapi.yaml')];
  const mock = project.spawn(['mock', ...spec, '--port', '0']);
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec((await once(mock.child.stdout, 'data'))[0]);

  const run = await project.waybill(['run', ...spec, '--base-url', url, '--disposable']);
  expect(run.code, run.output).toBe(0);
  const second = await project.waybill(['mock', ...spec, '--port', port]);
  expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining(`Port ${port} of 127.0.0.1 is in use`) });

  mock.child.kill('SIGTERM');
  expect(await mock).toMatchObject({ code: 143, stderr: expect.stringMatching(/^POST \S+ 201 /m) });
}, 60_000);
