// A plan with every kind of result, and a server that keeps its records and demands the cookie that Setup gets.
import { setTimeout as sleep } from 'node:timers/promises';
import { capture, step } from '../collection/harness.js';
import { startServer } from '../support/server.js';

const org = { resource: 'org', identity: { org: '{{org}}' } };
const part = { resource: 'part', identity: { path: '{{path}}', id: '{{id}}' } };

function folderOf(name) {
  const captures = [capture('id', '$.id'), capture('path', '$.kind')];
  const one = `/{{org}}/${name}/{{id}}`;
  const steps = [step(`POST /{{org}}/${name}`, { captures, creates: part }), step(`GET ${one}`)];
  return { name, steps: [...steps, step(`DELETE ${one}`, { removes: part })] };
}

export const shopPlan = {
  setup: [step('POST /orgs', { role: 'setup', captures: [capture('org', '$.id')], creates: org })],
  folders: [
    ...['pens', 'broken', 'sticky', 'inks', 'mute'].map(folderOf),
    { name: 'Reset', last: true, steps: [step('POST /reset')] },
  ],
  teardown: [
    step('DELETE /{{org}}/{{path}}/{{id}}', { name: 'Clean parts', role: 'cleanup', cleans: 'part' }),
    step('DELETE /orgs/{{org}}', { name: 'Clean orgs', role: 'cleanup', cleans: 'org' }),
    step('POST /logout', { role: 'teardown' }),
  ],
};

export async function startShop(delayMs = 0) {
  const records = new Set();
  const refused = new Set();
  const openAt = new Map();
  let [open, mostOpen, made] = [0, 0, 0];

  function answer({ method, path, headers }) {
    const kind = path.split('/')[2];
    if (path !== '/orgs' && headers.cookie !== 'sid=s3ssion-cookie') return { status: 401 };
    if (['/reset', '/logout'].includes(path)) return {};
    if (kind === 'broken') return { status: 500 };
    if (kind === 'mute' && method === 'GET') return 'hang up';
    if (method === 'POST') {
      records.add(`${path}/${++made}`);
      return { json: { id: made, kind }, headers: path === '/orgs' ? { 'set-cookie': 'sid=s3ssion-cookie' } : {} };
    }
    if (method === 'GET') return { status: records.has(path) ? 200 : 404 };
    if (kind === 'sticky' && !refused.has(path)) return (refused.add(path), { status: 409 });
    return { status: records.delete(path) ? 204 : 400 };
  }

  const server = await startServer(async (request) => {
    openAt.set(request.path, ++open);
    mostOpen = Math.max(mostOpen, open);
    await sleep(delayMs);
    open--;
    return answer(request);
  });
  return { ...server, records, mostOpen: () => mostOpen, openAt: (path) => openAt.get(path) };
}

/** What must not depend on lanes or shards. */
export const essence = (results) =>
  results.map(({ key, iteration, verdict, blockedBy, checks }) => ({ key, iteration, verdict, blockedBy, checks }));
