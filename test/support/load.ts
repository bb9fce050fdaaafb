import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringifyJson } from '../../src/core/index.js';
import { loadApi } from '../../src/openapi/index.js';

/** Loads a document that is given as a value or as text. Works outside a test too. */
export async function load(document) {
  const cwd = mkdtempSync(join(tmpdir(), 'waybill-test-'));
  try {
    writeFileSync(join(cwd, 'api.yaml'), typeof document === 'string' ? document : stringifyJson(document, 2));
    return await loadApi('api.yaml', { cwd });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export async function apiOf(document) {
  return (await load(document)).api;
}
