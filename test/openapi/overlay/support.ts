import { formatPlace, stringifyJson } from '../../../src/core/index.js';
import { loadApi } from '../../../src/openapi/index.js';
import { makeProject } from '../../support/project.js';

const HEAD =
  "openapi: 3.1.0\ninfo: { title: Lamps, version: '1' }\npaths: { /ping: { get: { responses: { 204: {} } } } }\n";

/** The first action stands on line 3, and each takes one line. */
export function overlayOf(actions, { version = '1.1.0', extended = undefined } = {}) {
  const lines = actions.map((action) => `  - ${typeof action === 'string' ? action : stringifyJson(action)}`);
  return [`overlay: ${version}`, 'actions:', ...lines, extended ? `extends: ${extended}` : ''].join('\n');
}

/** Applies actions to a spec that has `data`, a value or YAML that starts on line 5, under `$.x`. */
export async function mend(data, actions, version = '1.1.0') {
  const text = typeof data === 'string' ? data : stringifyJson(data);
  const files = {
    'api.yaml': `${HEAD}x:\n${text.replace(/^|(?<=\n)/g, '  ')}`,
    'mends.yaml': overlayOf(actions, { version }),
  };
  const loaded = await loadApi('api.yaml', { cwd: makeProject(files).dir, overlays: ['mends.yaml'] });
  const source = loaded.sourceOf('#');
  return {
    value: source.value.x,
    source,
    warnings: loaded.overlayWarnings,
    placeOf: (path) => formatPlace(loaded.locate(`#/x/${path}`)),
  };
}
