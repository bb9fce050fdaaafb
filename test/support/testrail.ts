// A stand-in for the part of TestRail's API that delivery uses, with the limits and traps that TestRail documents.
import { startServer } from './server.js';

export const TESTRAIL_KEY = 'tr-90d1c6e2b7';
const BASIC = `Basic ${Buffer.from(`ci@example.com:${TESTRAIL_KEY}`).toString('base64')}`;

const refuse = (error, status = 400) => ({ status, json: { error } });
const add = (rows, row, first = 1) => rows[rows.push({ ...row, id: rows.length + first }) - 1];

/**
 * `spoil(method, nth, request)` may give a reply instead, or 'lose': the call takes effect and the connection is cut.
 * It starts with the cases 10 to 12 in suite 1. Its pages are short, and with `isOld` they are bare arrays.
 */
export async function startTestRail({ spoil = () => undefined, suites = 1, field, isOld } = {}) {
  const sections = [{ id: 1, suite_id: 1, name: 'By hand', parent_id: null }];
  const cases = [10, 11, 12].map((id) => ({ id, suite_id: 1, section_id: 1, title: `Case ${id}` }));
  const [runs, results, files, calls] = [[], [], [], []];
  const suiteOf = ({ suite_id }) => Number(suite_id ?? (suites === 1 ? 1 : NaN));
  const inSuite = (rows, given) => suiteOf(given) <= suites && rows.filter((row) => row.suite_id === suiteOf(given));
  const casesOf = (run) => (run.include_all ? inSuite(cases, run).map(({ id }) => id) : run.case_ids);
  const entryOf = (run) => ({ id: `entry-${run.id}`, runs: [run] });

  function addRun(sent) {
    const known = inSuite(cases, sent);
    if (!known || !sent.name || sent.name.length > 250) return undefined;
    if (sent.case_ids?.some((id) => !known.some((one) => one.id === id))) return undefined;
    return add(runs, { include_all: true, plan_id: null, config_ids: [], ...sent, suite_id: suiteOf(sent) });
  }

  function select(run, { case_ids }) {
    if (!run || run.is_completed) return undefined;
    const kept = results.filter((result) => result.run !== run.id || case_ids.includes(result.case_id));
    results.splice(0, results.length, ...kept);
    return Object.assign(run, { case_ids, include_all: false });
  }

  /** Each gives its answer, or nothing for a 400. */
  const methods = {
    get_project: ({ id }) => id === 1 && { id, suite_mode: suites === 1 ? 1 : 3 },
    get_suites: () => ({ suites: Array.from({ length: suites }, (_, n) => ({ id: n + 1, name: `Suite ${n + 1}` })) }),
    get_statuses: () => [1, 2, 3, 4, 5, 6].map((id) => ({ id, label: `Status ${id}` })),
    get_case_fields: () => [
      { system_name: 'custom_automation_id', is_active: true, configs: [{ context: { project_ids: [2] } }] },
      ...(field ? [{ system_name: field, is_active: true, configs: [{ context: { is_global: true } }] }] : []),
    ],
    get_sections: ({ query }) => ({ sections: inSuite(sections, query) }),
    add_section: ({ json }) =>
      inSuite(sections, json) &&
      /^.{1,250}$/.test(json.name) &&
      add(sections, { parent_id: null, ...json, suite_id: suiteOf(json) }),
    get_cases: ({ query }) => ({
      cases: (inSuite(cases, query) || undefined)?.filter(
        (one) => one.section_id === +(query.section_id ?? one.section_id),
      ),
    }),
    add_case: ({ id, json }) =>
      /^.{1,250}$/.test(json.title) &&
      Object.entries(json).every(([key, value]) => !/automation/.test(key) || (key === field && value.length <= 250)) &&
      add(cases, { ...json, section_id: id, suite_id: sections[id - 1].suite_id }, 10),
    update_case: ({ id, json }) => Object.assign(cases[id - 10], json),
    get_runs: () => ({ runs: runs.filter((run) => !run.plan_id) }),
    get_run: ({ run }) => run,
    add_run: ({ json }) => addRun(json),
    get_plan: ({ id }) => id === 70 && { id, entries: runs.filter((run) => run.plan_id).map(entryOf) },
    add_plan_entry: ({ id, json }) => json.suite_id && entryOf(addRun({ ...json, plan_id: id })),
    update_run: ({ run, json }) => !run.plan_id && select(run, json),
    update_run_in_plan_entry: ({ run, json }) => run.config_ids.length > 0 && select(run, json),
    update_plan_entry: ({ entry, json }) =>
      select(
        runs.find((run) => entryOf(run).id === entry && run.config_ids.length === 0),
        json,
      ),
    get_tests: ({ run }) => ({ tests: casesOf(run).map((id) => ({ id: id + 900, case_id: id })) }),
    get_results_for_run: ({ id }) => ({ results: results.filter(({ run }) => run === id).toReversed() }),
    add_results_for_cases({ run, json }) {
      const isValid = ({ case_id, status_id, elapsed = '1s' }) =>
        casesOf(run).includes(case_id) && [1, 2, 4, 5, 6].includes(status_id) && /^[1-9]\d*s$/.test(elapsed);
      if (run.is_completed || !json.results.every(isValid)) return undefined;
      return json.results.map((result) => add(results, { ...result, run: run.id, attachment_ids: [] }));
    },
    async add_attachment_to_result({ id, bytes, headers }) {
      const file = (await new Response(bytes, { headers }).formData()).get('attachment');
      results[id - 1].attachment_ids.push(files.push(await file.text()));
      return { attachment_id: files.length };
    },
    close_run: ({ run }) => !run.is_completed && Object.assign(run, { is_completed: true }),
  };

  function paged(answer, route, query) {
    const [name, rows] = Object.entries(answer)[0];
    if (!rows) return refuse('Field :suite_id is a required field.');
    if (isOld) return { json: rows };
    const [offset, rest] = [Number(query.offset ?? 0), route.replace(/&limit=\d+&offset=\d+/, '')];
    if (query.limit === '0') return refuse('Field :limit is too small.');
    const next = offset + 2 < rows.length ? `/api/v2/${rest}&limit=0&offset=${offset + 2}` : null;
    return { json: { offset, _links: { next }, [name]: rows.slice(offset, offset + 2) } };
  }

  const server = await startServer(async (request) => {
    const route = /^\/rail\/index\.php\?\/api\/v2\/(.*)/.exec(request.url)?.[1] ?? '';
    const [path, ...pairs] = route.split('&');
    const [method, id, entry] = path.split('/');
    if (!methods[method] || method.startsWith('get_') !== (request.method === 'GET')) return refuse('Unknown', 404);
    if (request.headers.authorization !== BASIC) return refuse('Authentication failed', 401);
    const type = method.includes('attachment') ? 'multipart/form-data' : 'application/json';
    if (!request.headers['content-type']?.startsWith(type)) return refuse('Content-Type header invalid');
    calls.push(method);
    const spoilt = await spoil(method, calls.filter((other) => other === method).length, request);
    if (spoilt && spoilt !== 'lose') return spoilt;
    const query = Object.fromEntries(pairs.map((pair) => pair.split('=')));
    const answer = await methods[method]({ ...request, id: Number(id), entry, query, run: runs[id - 1] });
    if (spoilt) return 'hang up';
    if (!answer) return refuse(`A field of ${method} is not valid.`);
    return /^get_(suites|sections|cases|runs|tests|results)/.test(method)
      ? paged(answer, route, query)
      : { json: answer };
  });

  const env = {
    TESTRAIL_DOMAIN: `${server.url}/rail/`,
    TESTRAIL_USERNAME: 'ci@example.com',
    TESTRAIL_APIKEY: TESTRAIL_KEY,
    TESTRAIL_PROJECTID: '1',
    TESTRAIL_RETRY_BACKOFF: '0.001',
  };
  return { server, env, sections, cases, runs, results, files, calls, addRun };
}
