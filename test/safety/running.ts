import { cpSync } from 'node:fs';
import { makeProject } from '../support/project.js';
import { startApi } from './faulty-api.js';

/** A project for an API of `faulty-api.ts`. Its runs report to `out`. */
export async function setUp(resources, interfere, files = {}) {
  const api = await startApi(resources, interfere);
  const project = makeProject({ 'api.json': api.spec, ...files });
  const target = ['--spec', 'api.json', '--base-url', api.url];
  const reportIn = (dir) => JSON.parse(project.read(`${dir}/report.json`));
  return {
    api,
    project,
    target,
    async run(...args) {
      const ended = await project.waybill(['run', ...target, '--report-dir', 'out', ...args]);
      return { ...ended, ...reportIn('out') };
    },
    async report(dir) {
      return { ...(await project.waybill(['report', dir])), ...reportIn(dir) };
    },
    cleanup: (dir, ...args) => project.waybill(['cleanup', dir, ...target, ...args]),
  };
}

/**
 * Like `setUp`, with a first run that is killed at the first request that `isLast` picks, once the server has done its
 * work. Each write to the folder is synchronous, so a copy made at that moment, in `killed`, is what a kill leaves.
 */
export async function killedRun(resources, isLast, { args = [], interfere = (_, answer) => answer(), files } = {}) {
  let phase = 'running';
  const setting = await setUp(
    resources,
    (request, answer) => {
      if (phase === 'dead') return { status: 400 };
      const reply = interfere(request, answer);
      if (phase !== 'running' || !isLast(request)) return reply;
      const { path } = setting.project;
      cpSync(path('out'), path('killed'), { recursive: true, filter: (file) => !file.endsWith('.lock') });
      phase = 'dead';
      return { status: 400 };
    },
    files,
  );
  await setting.run(...args);
  const wasKilled = phase === 'dead';
  phase = 'after';
  setting.api.seen.length = 0;
  return { ...setting, wasKilled };
}
