import { run } from '../../../src/index.js';
import { json, openapi } from '../../support/openapi.js';
import { makeHost, makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';

export const FILE = 'observed.json';

/** A project with `spec`, and a server that gives what `answers` holds for a route: a reply, or a function of the request. */
export async function setUp(spec, answers, files = {}) {
  const project = makeProject({ 'api.json': spec, ...files });
  const server = await startServer((request) => {
    const answer = answers[`${request.method} ${request.path}`] ?? answers[request.method] ?? { status: 204 };
    return typeof answer === 'function' ? answer(request) : answer;
  });

  async function check(more) {
    const host = makeHost(project.dir);
    const source = more?.collection ? {} : { spec: 'api.json' };
    const outcome = await run({ ...source, baseUrl: server.url, observed: FILE, host, ...more });
    const lost = outcome.observed?.losses.map(({ test, kind, field, reason }) => `${test}: ${field ?? reason ?? kind}`);
    return { ...outcome, lost, out: host.out.text, err: host.err.text };
  }
  return {
    project,
    server,
    answers,
    check,
    update: (more) => check({ updateObserved: true, ...more }),
    entries: () => Object.values(JSON.parse(project.read(FILE)).suites)[0],
  };
}

/** One operation, whose reply has this schema and is each of `bodies` in turn. */
export async function setUpReplies(schema, bodies, { schemas, mediaType } = {}) {
  const reply = mediaType ? { description: 'Other', content: { [mediaType]: { schema } } } : json(schema);
  const waiting = [...bodies];
  const next = () =>
    mediaType ? { body: waiting.shift(), headers: { 'content-type': mediaType } } : { json: waiting.shift() };
  const bench = await setUp(openapi({ 'GET /it': { responses: { 200: reply } } }, { schemas }), { GET: next });
  return { ...bench, fields: () => bench.entries()['GET /it'].fields?.[200] };
}

/** The fields that are lost when `after` follows an update with `before`. */
export async function lostBetween(schema, before, after, options) {
  const { update, check } = await setUpReplies(schema, [before, after], options);
  await update();
  return (await check()).observed.losses.map(({ field }) => field);
}

export const collectionOf = (name, ...item) => ({ info: { name }, item });
export const request = (name, method, path, body) => ({
  name,
  request: { method, url: `{{baseUrl}}${path}`, body: body && { mode: 'raw', raw: JSON.stringify(body) } },
});
