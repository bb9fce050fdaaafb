// Holds every kind of request that delivery makes against Qase's own OpenAPI documents (github.com/qase-tms/specs).
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { load } from 'js-yaml';
import { expect, it } from 'vitest';
import { failed, journalOf, passed, report, unanswered } from '../test/support/journal.js';
import { makeProject, repoRoot } from '../test/support/project.js';
import { startQase } from '../test/support/qase.js';
import { faultsOf } from './ajv.js';

const specDir = process.env.QASE_SPEC_DIR ?? join(repoRoot, '../shared/data/qase-openapi');

/** Inlines the references to files, and closes each object so that a misspelt field is a fault. */
function inline(node, file) {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((item) => inline(item, file));
  if (node.$ref) {
    const target = resolve(dirname(file), node.$ref);
    return inline(load(readFileSync(target, 'utf8')), target);
  }
  const parts = Object.entries(node).filter(([key]) => key !== 'responses');
  const copy = Object.fromEntries(parts.map(([key, part]) => [key, inline(part, file)]));
  return node.properties ? { additionalProperties: false, ...copy } : copy;
}

function operationOf({ method, path }) {
  const [, version, rest] = /^\/(v\d)(.*)/.exec(path);
  const file = join(specDir, version, 'src.yaml');
  for (const [template, item] of Object.entries(load(readFileSync(file, 'utf8')).paths)) {
    const match = new RegExp(`^${template.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`).exec(rest);
    const { parameters: shared = [], [method.toLowerCase()]: operation } = match ? inline(item, file) : {};
    if (operation) return { ...operation, parameters: [...shared, ...(operation.parameters ?? [])], ids: match.groups };
  }
  throw new Error(`Qase has no ${method} ${path}`);
}

it("sends only what Qase's spec allows", async () => {
  const qase = await startQase((call, nth) => call === 'create' && nth === 1 && 'lose');
  const results = [
    passed('List', { cases: { case: ['7', '8'] }, parameters: { user: 'ann' }, lane: 1 }),
    failed('Read'),
    ...['errored', 'blocked', 'skipped'].map((verdict) => unanswered(verdict, verdict, 'A reason')),
  ];
  const settings = [
    { QASE_ENVIRONMENT: 'stage', QASE_TESTOPS_PLAN_ID: '2', QASE_TESTOPS_RUN_TAGS: 'a,b', QASE_TESTOPS_DEFECT: 'true' },
    { QASE_ENVIRONMENT_ID: '3', QASE_RUN_DESCRIPTION: 'Smoke', QASE_TESTOPS_SHOW_PUBLIC_REPORT_LINK: 'true' },
    { QASE_TESTOPS_RUN_ID: String(qase.addRun({ title: 'Release' }).id) },
  ];
  for (const env of settings)
    await report(makeProject(), ['qase'], journalOf(results), { env: { ...qase.env, ...env } });
  expect(new Set(qase.calls)).toEqual(
    new Set(['project', 'create', 'find', 'read', 'attach', 'results', 'complete', 'public']),
  );

  for (const request of qase.server.seen) {
    const { parameters, requestBody, ids } = operationOf(request);
    const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));
    const given = { ...ids, ...Object.fromEntries(request.query) };
    expect(faultsOf({ type: 'object', properties, additionalProperties: false }, given, true), request.url).toEqual([]);

    const type = request.headers['content-type']?.split(';')[0];
    expect(type, request.url).toBe(Object.keys(requestBody?.content ?? {})[0]);
    if (type === 'application/json')
      expect(faultsOf(requestBody.content[type].schema, request.json), request.url).toEqual([]);
    if (type === 'multipart/form-data') {
      const form = await new Response(request.bytes, { headers: request.headers }).formData();
      const declared = Object.keys(requestBody.content[type].schema.properties);
      expect(declared).toContain([...form.keys()][0]);
    }
  }
});
