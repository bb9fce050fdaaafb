import { publishAll } from '../../../src/app/publish.js';
import { loadSettings } from '../../../src/config/index.js';
import { publishOptions } from '../../../src/integrations/postman/index.js';
import { json, openapi, record, text } from '../../support/openapi.js';
import { entriesOf, startPostman } from '../../support/postman.js';
import { makeHost, makeProject } from '../../support/project.js';

export const read = (summary, tag = 'Pets', more = {}) => ({
  summary,
  tags: [tag],
  responses: { 200: json(record({ name: text })) },
  ...more,
});
export const pets = (more = {}) => openapi({ 'GET /pets': read('List pets'), ...more });
export const handWritten = (item, rest = {}) => ({ info: { name: 'By hand' }, item, ...rest });
export const environment = (values) => ({
  name: 'Staging',
  values: Object.entries(values).map(([key, value]) => ({ key, value, ...(key === 'marked' && { type: 'secret' }) })),
});

/** A project and a stand-in. `publish` writes each option that is a document to a file, and skips every pause. */
export async function publishing(fault) {
  const postman = await startPostman(fault);
  const project = makeProject();
  const pauses = [];

  async function publish(given, env = {}) {
    const options = { workspace: 'Team', ...given };
    for (const name of ['spec', 'collection', 'environment', 'overrides', 'config']) {
      if (given[name]?.constructor === Object) options[name] = project.write(`${name}.json`, given[name]);
    }
    const host = makeHost(project.dir, { ...postman.env, ...env });
    const apis = await loadSettings(publishOptions, options, host);
    const outcome = await publishAll(apis, host, async (ms) => pauses.push(ms));
    const actions = outcome.published.map(({ action }) => action);
    return { ...outcome, actions, out: host.out.text, err: host.err.text };
  }
  const ids = () => Object.fromEntries(entriesOf(postman.held.collections[0].value).map(({ name, id }) => [name, id]));
  const uploaded = () => postman.server.seen.map(({ body }) => body).join('\n');
  return { ...postman, project, pauses, publish, ids, uploaded };
}

/** Every spelling that the collection format allows and the API does not. */
export const loose = handWritten(
  [
    { name: 'Bare', id: 'mine', description: { content: 'Hello' }, request: 'https://example.com/a?flag=' },
    {
      name: 'Folder',
      item: [
        {
          name: 'Odd',
          event: [{ listen: 'test', script: { exec: 'one();\ntwo();' } }],
          request: {
            method: 'POST',
            url: { host: 'example.com', port: 8080, path: '/b/c', query: [{ key: 'flag', value: null }] },
            header: 'Accept: text/plain\nX-Count: 1',
            body: null,
            auth: null,
          },
          response: [{ name: 'Fine', code: 200, header: [{ key: 'X-Count', value: 1 }], body: null }],
        },
      ],
    },
  ],
  {
    variable: [
      { key: 'ratio', value: 1.5, description: 'x'.repeat(600) },
      { key: 'shape', value: { a: 1 } },
    ],
  },
);

export const large = (letter) =>
  handWritten([
    {
      name: 'Big',
      request: { method: 'POST', url: 'https://example.com', body: { mode: 'raw', raw: `${letter} `.repeat(600_000) } },
    },
  ]);
