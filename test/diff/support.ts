// Compares specs that are held in memory.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compareSpecs } from '../../src/diff/compare.js';
import { loadApi } from '../../src/openapi/index.js';
import { json, openapi } from '../support/openapi.js';

export async function load(...documents) {
  const cwd = mkdtempSync(join(tmpdir(), 'waybill-diff-'));
  try {
    const specs = [];
    for (const [index, document] of documents.entries()) {
      writeFileSync(join(cwd, `${index}.json`), JSON.stringify(document, null, 1));
      specs.push(await loadApi(`${index}.json`, { cwd, isCompared: true }));
    }
    return specs;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export async function changesBetween(old, now) {
  const [before, after] = await load(old, now);
  return compareSpecs({ before, after });
}

/** Each change as `breaking: Pet.name was removed`. */
export async function said(old, now) {
  return (await changesBetween(old, now)).map(({ level, at, message }) => `${level}: ${at} ${message}`);
}

/** A document with one operation, whose request or reply is the schema `Thing`. */
export function withThing(direction, Thing, schemas = {}) {
  const body = json({ $ref: '#/components/schemas/Thing' });
  const operation = direction === 'request' ? { requestBody: body } : { responses: { 200: body } };
  return openapi({ 'POST /things': operation }, { openapi: '3.1.0', schemas: { ...schemas, Thing } });
}

/** The worst level of the changes from one schema to another, in a request and in a reply. */
export async function levelsOf(old, now, schemas = [{}, {}]) {
  const levelIn = async (direction) => {
    const [worst] = await changesBetween(withThing(direction, old, schemas[0]), withThing(direction, now, schemas[1]));
    return worst?.level ?? 'none';
  };
  return { request: await levelIn('request'), reply: await levelIn('reply') };
}
