// A stand-in for the part of Qase's API that delivery uses, with the limits and traps that Qase documents.
import { startServer } from './server.js';

export const QASE_TOKEN = 'qt-5b1e8d20c47f';

const STEP_STATUSES = ['passed', 'failed', 'blocked', 'skipped', 'in_progress'];
const ok = (result) => ({ json: { status: true, result } });
const refuse = (status, errorMessage) => ({ status, json: { status: false, errorMessage } });

function faultOf(result, run, hashes) {
  const { title, testops_id, testops_ids, execution, params = {}, steps = [], attachments = [] } = result;
  const times = [execution?.start_time, execution?.end_time].filter((time) => typeof time === 'number');
  const rules = {
    title: typeof title === 'string' && title !== '' && title.length <= 255,
    status: typeof execution?.status === 'string',
    duration: Number.isInteger(execution?.duration ?? 0),
    ids:
      !testops_ids ||
      (!testops_id && testops_ids.length > 0 && testops_ids.every((id) => Number.isInteger(id) && id > 0)),
    time: times.every((time) => time * 1000 >= Date.parse(run.start_time) && time * 1000 < Date.now() + 60_000),
    params: Object.values(params).every((value) => typeof value === 'string'),
    steps: steps.every((step) => step.data?.action && STEP_STATUSES.includes(step.execution?.status)),
    suites: (result.relations?.suite?.data ?? []).every((suite) => suite.title),
    attachments: attachments.every((hash) => hashes.has(hash)),
  };
  return Object.keys(rules).find((name) => !rules[name]);
}

/**
 * `spoil(call, nth, request)` may spoil the nth call of a kind (`create`, `results`, …) with a reply to give instead,
 * or with 'lose': the call takes effect and the connection is cut.
 */
export async function startQase(spoil = () => undefined) {
  const runs = [];
  const files = new Map();
  const calls = [];
  const entity = ({ id, title, start_time, completed, results }) => ({
    id,
    title,
    start_time,
    status_text: completed ? 'passed' : 'in_progress',
    stats: { total: results.length, untested: 0 },
  });

  function addRun(sent, startedAt = Date.now()) {
    const start_time = `${new Date(startedAt).toISOString().slice(0, 19)}+00:00`;
    runs.push({ id: runs.length + 1, title: sent.title, sent, start_time, results: [], completed: false });
    return runs.at(-1);
  }

  const routes = {
    'project GET /v1/project/SHOP': () => ok({ code: 'SHOP' }),
    'create POST /v1/run/SHOP'({ json }) {
      const isTime = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(json.start_time);
      if (!json.title || json.title.length > 255 || json.description?.length > 10_000 || !isTime) {
        return refuse(422, 'Data is invalid');
      }
      return ok({ id: addRun(json, Date.parse(`${json.start_time}Z`)).id });
    },
    'find GET /v1/run/SHOP'({ query }) {
      const [limit, offset, from] = ['limit', 'offset', 'from_start_time'].map((name) => Number(query.get(name)));
      if (limit > 100) return refuse(400, 'The limit is too high');
      const found = runs.filter(
        (run) => run.title.includes(query.get('search') ?? '') && Date.parse(run.start_time) >= from * 1000,
      );
      const entities = found.slice(offset, offset + (limit || 10)).map(entity);
      return ok({ total: runs.length, filtered: found.length, count: entities.length, entities });
    },
    'read GET /v1/run/SHOP/N': (_, run) => ok(entity(run)),
    'public PATCH /v1/run/SHOP/N/public': (_, run) => ok({ url: `${server.url}/public/${run.id}` }),
    'complete POST /v1/run/SHOP/N/complete'(_, run) {
      if (run.completed) return refuse(400, 'The run is not active');
      run.completed = true;
      return ok();
    },
    async 'attach POST /v1/attachment/SHOP'({ bytes, headers }) {
      const parts = (await new Response(bytes, { headers }).formData()).getAll('file[]');
      if (parts.length === 0 || parts.length > 20) return refuse(400, 'Send 1 to 20 files');
      const stored = [];
      for (const part of parts) {
        stored.push({ hash: `h${files.size}`, filename: part.name });
        files.set(`h${files.size}`, await part.text());
      }
      return ok(stored);
    },
    'results POST /v2/SHOP/run/N/results'({ json: { results } }, run) {
      if (results.length > 200) return refuse(413, 'Too many results');
      if (run.completed) return refuse(400, 'The run is not active');
      const fault = results.map((result) => faultOf(result, run, files)).find(Boolean);
      if (fault || results.length === 0) return refuse(400, `Invalid ${fault ?? 'batch'}`);
      const known = new Set(run.results.map(({ id }) => id));
      run.results.push(...results.filter(({ id }) => id === undefined || !known.has(id)));
      return { status: 202, json: { status: true } };
    },
  };

  const server = await startServer(async (request) => {
    if (request.headers.token !== QASE_TOKEN) return { status: 401, json: { error: 'Unauthenticated.' } };
    const id = /\/(\d+)(?=\/|$)/.exec(request.path)?.[1];
    const route = ` ${request.method} ${request.path.replace(/\/\d+(?=\/|$)/, '/N')}`;
    const key = Object.keys(routes).find((known) => known.endsWith(route));
    if (!key || (id && !runs[id - 1])) return refuse(404, 'Not found');
    const [call] = key.split(' ');
    calls.push(call);
    const spoilt = await spoil(call, calls.filter((other) => other === call).length, request);
    if (spoilt && spoilt !== 'lose') return spoilt;
    const reply = await routes[key](request, runs[id - 1]);
    return spoilt ? 'hang up' : reply;
  });

  const env = {
    QASE_TESTOPS_API_HOST: server.url,
    QASE_TESTOPS_API_TOKEN: QASE_TOKEN,
    QASE_TESTOPS_PROJECT: 'SHOP',
    QASE_TESTOPS_API_RETRY_BACKOFF: '0.001',
  };
  return { server, env, runs, files, calls, addRun };
}
