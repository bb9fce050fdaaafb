// Plans written by hand, built and run in stock Newman.
import newman from 'newman';
import { toCollection } from '../../src/collection/index.js';
import { parseExpression, parseJson } from '../../src/core/index.js';
import { MAX_WAIT_VARIABLE, NOTE_VARIABLE, STATE_VARIABLE, parseState } from '../../src/runtime/index.js';
import { apiOf } from '../support/load.js';
import { openapi } from '../support/openapi.js';
import { startServer } from '../support/server.js';

/**
 * A step for a route such as `GET /pets/{id}`, named after it unless `name` says otherwise.
 * `cleans` makes it the clean-up of that resource.
 */
export function step(route, { parameters = [], body, security = [], json, skip, cleans, expectations, ...rest } = {}) {
  const [method, url] = route.split(' ');
  const name = rest.name ?? route;
  const request = {
    method,
    url,
    parameters,
    security,
    body: json === undefined ? body : { mediaType: 'application/json', value: json },
  };
  return {
    ...(cleans ? { kind: 'cleanup', resource: cleans } : { kind: 'http' }),
    key: name,
    name,
    role: 'test',
    origin: rest.operation ? 'inferred' : 'user',
    writes: method !== 'GET',
    request,
    skip: skip && { kind: 'override', reason: skip },
    expectations: expectations?.map(expectation),
    sources: [],
    ...rest,
  };
}

export const expectation = (given) => (given.that ? { that: parseExpression(given.that) } : given);

export function parameter(place, name, value, more) {
  const isForm = place === 'query' || place === 'cookie';
  return { in: place, name, value, style: isForm ? 'form' : 'simple', explode: isForm, ...more };
}

export const capture = (variable, path, more) => ({ variable, from: [{ body: path }], ...more });

/** A plan from its parts, or from the steps of its one folder. */
export function planOf(parts) {
  const given = Array.isArray(parts) ? { folders: [{ name: 'Things', steps: parts }] } : parts;
  return { variables: {}, inputs: [], setup: [], folders: [], teardown: [], invariants: [], warnings: [], ...given };
}

export async function build(plan, { spec = openapi({ 'GET /': {} }), ...options } = {}) {
  return toCollection(planOf(plan), await apiOf(spec), options);
}

/** Builds a plan and runs it against a server that answers with `answer`. */
export async function runPlan(plan, answer = () => ({ status: 204 }), { variables, basePath = '', ...options } = {}) {
  const server = await startServer(answer);
  const collection = await build(plan, options);
  return { ...server, ...(await runCollection(collection, { baseUrl: server.url + basePath, ...variables })) };
}

/** `notes` holds the last note of every attempt; `failed` the names of the requests that Newman counts as failed. */
export function runCollection(collection, variables) {
  const notes = [];
  const warned = [];
  let note;
  let state;
  return new Promise((resolve, reject) => {
    const envVar = Object.entries({ [MAX_WAIT_VARIABLE]: '0', ...variables }).map(([key, value]) => ({ key, value }));
    newman
      .run({ collection: JSON.parse(JSON.stringify(collection)), envVar }, (error, summary) => {
        if (error) return reject(error);
        const { failures } = summary.run;
        resolve({
          notes,
          warned,
          state,
          failures,
          failed: [...new Set(failures.map(({ source }) => source.name))],
          noteOf: (key) => notes.findLast((one) => one.key === key),
          findingsOf: (key) => notes.findLast((one) => one.key === key).checks.flatMap(({ findings }) => findings),
        });
      })
      .on('beforeItem', () => (note = undefined))
      .on('script', (_, { execution }) => {
        note = execution?._variables.get(NOTE_VARIABLE) ?? note;
        state = parseState(execution?.collectionVariables.get(STATE_VARIABLE));
      })
      .on('console', (_, { messages }) => warned.push(...messages))
      .on('item', () => note && notes.push(parseJson(note)));
  });
}

/** Rewrites every script of a collection in place. */
export async function editScripts(holder, edit) {
  for (const { script } of holder.event ?? []) script.exec = (await edit(script.exec.join('\n'))).split('\n');
  for (const child of holder.item ?? []) await editScripts(child, edit);
  return holder;
}
