// A stand-in for the part of Xray's API that delivery uses, in either flavor, with the traps that Xray documents.
import { startServer } from './server.js';

export const XRAY_SECRET = 'xs-47be02a9d1';

const refuse = (error, status = 400) => ({ status, json: { error } });
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d$/;

/**
 * `spoil(call, nth, request)` may spoil `login`, `statuses`, `search`, `create` or `import` with a reply to give
 * instead, or with 'lose': the call takes effect and the connection is cut. It starts with the Tests SHOP-1 and SHOP-2.
 */
export async function startXray(flavor, spoil = () => undefined) {
  const isCloud = flavor === 'cloud';
  const statuses = isCloud ? ['PASSED', 'FAILED', 'TO DO', 'ABORTED'] : ['PASS', 'FAIL', 'TODO', 'ABORTED'];
  const tests = [1, 2].map((n) => ({ key: `SHOP-${n}`, summary: `By hand ${n}` }));
  const [executions, calls, tokens] = [[], [], isCloud ? [] : [XRAY_SECRET]];
  const isSummary = (text) => /^.{1,255}$/.test(text ?? '');

  function addExecution(info) {
    return executions[executions.push({ ...info, key: `SHOP-${900 + executions.length}`, results: {} }) - 1];
  }

  function faultOf({ testKey, testInfo, status, start, finish, comment }) {
    if (testKey && !tests.some(({ key }) => key === testKey)) return `Test with key ${testKey} not found.`;
    const isDescribed = testInfo?.[isCloud ? 'type' : 'testType'] === 'Generic' && testInfo.projectKey === 'SHOP';
    if (!testKey && !(isDescribed && testInfo.definition && isSummary(testInfo.summary))) return 'Bad testInfo';
    const isValid = statuses.includes(status) && TIME.test(start) && TIME.test(finish) && comment.length <= 32_767;
    return isValid ? undefined : 'Result is not valid Xray Format';
  }

  function testOf({ testKey, testInfo }) {
    const found = tests.find((test) => (testKey ? test.key === testKey : test.definition === testInfo.definition));
    return Object.assign(found ?? tests[tests.push({ key: `SHOP-${tests.length + 1}` }) - 1], testInfo);
  }

  function importResults({ testExecutionKey, info, tests: entries }) {
    const errors = entries.flatMap((entry) => faultOf(entry) ?? []);
    if (entries.length === 0 || (isCloud && errors.length > 0)) return refuse(errors[0] ?? 'No tests');
    if (!testExecutionKey && !(info?.project === 'SHOP' && isSummary(info.summary))) return refuse('Bad info');
    const execution = testExecutionKey ? executions.find(({ key }) => key === testExecutionKey) : addExecution(info);
    Object.assign(execution, info);
    for (const entry of entries.filter((one) => !faultOf(one))) execution.results[testOf(entry).key] = entry;
    const issue = { id: '1', key: execution.key };
    return { json: isCloud ? issue : { testExecIssue: issue, testIssues: { error: errors } } };
  }

  async function importMultipart({ bytes, headers }) {
    const form = await new Response(bytes, { headers }).formData();
    const part = async (name) => JSON.parse(await form.get(name).text());
    const [{ fields, xrayFields }, results] = [await part('info'), await part(isCloud ? 'results' : 'result')];
    return importResults({ ...results, info: { ...fields, ...xrayFields, project: fields.project.key } });
  }

  function search(jql) {
    const [project, word, key] = ['project =', 'summary ~', 'key ='].map(
      (is) => RegExp(`${is} "(.*?)"`).exec(jql)?.[1],
    );
    const error = `The value '${project}' does not exist for the field 'project'.`;
    if (project && project !== 'SHOP') return isCloud ? { json: { errors: [{ message: error }] } } : refuse(error);
    const found = executions.filter((one) => (key ? one.key === key : one.summary.includes(word ?? '')));
    if (isCloud) return { json: { data: { getTestExecutions: { results: found.map((jira) => ({ jira })) } } } };
    return { json: { issues: found.map((one) => ({ key: one.key, fields: { summary: one.summary } })) } };
  }

  function route(request) {
    const { path, json, query } = request;
    const base = isCloud ? '/api/v2' : '/jira/rest/raven/2.0';
    const named = statuses.map((name) => ({ name }));
    if (path === `${base}/import/execution`)
      return [json.testExecutionKey ? 'import' : 'create', () => importResults(json)];
    if (path === `${base}/import/execution/multipart`) return ['create', () => importMultipart(request)];
    if (!isCloud) {
      if (path === '/jira/rest/api/2/search') return ['search', () => search(query.get('jql'))];
      return path === '/jira/rest/raven/1.0/api/settings/teststatuses' ? ['statuses', () => ({ json: named })] : [];
    }
    if (path === '/api/v2/authenticate') {
      const isKnown = json.client_id === 'ci' && json.client_secret === XRAY_SECRET;
      const token = `jwt-${calls.length}-c81f`;
      return ['login', () => (isKnown && tokens.push(token) ? { json: token } : refuse('Authentication failed', 401))];
    }
    if (path !== '/api/v2/graphql') return [];
    if (json.query.includes('getStatuses')) return ['statuses', () => ({ json: { data: { getStatuses: named } } })];
    return ['search', () => (/limit: (100|\d\d?)\b/.test(json.query) ? search(json.variables.jql) : refuse('limit'))];
  }

  const server = await startServer(async (request) => {
    const [call, answer] = route(request);
    if (!call) return { status: 404, body: '<html>Not found</html>' };
    const allowed = [
      ...tokens.map((token) => `Bearer ${token}`),
      ...(isCloud ? [] : [`Basic ${btoa(`ci:${XRAY_SECRET}`)}`]),
    ];
    if (call !== 'login' && !allowed.includes(request.headers.authorization)) return refuse('Unauthorized', 401);
    calls.push(call);
    const spoilt = await spoil(call, calls.filter((other) => other === call).length, request);
    if (spoilt && spoilt !== 'lose') return spoilt;
    const reply = await answer();
    return spoilt ? 'hang up' : reply;
  });

  const env = {
    XRAY_FLAVOR: flavor,
    XRAY_JIRA_URL: `${server.url}/jira`,
    XRAY_CLOUD_URL: server.url,
    XRAY_PROJECT: 'SHOP',
    XRAY_RETRY_BACKOFF: '0.001',
    ...(isCloud ? { XRAY_CLIENT_ID: 'ci', XRAY_CLIENT_SECRET: XRAY_SECRET } : { XRAY_TOKEN: XRAY_SECRET }),
  };
  return { server, env, tests, executions, calls, tokens, addExecution };
}
