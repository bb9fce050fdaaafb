import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseSource, readText } from '../../config/index.js';
import { type Diagnostic, type Host, stableId } from '../../core/index.js';
import type { SpecOptions } from '../../openapi/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import type { Collection, Item } from '../types.js';
import { requestsOf, scriptText } from '../walk.js';
import { localConfig, localSpec, readEnvFiles, readOptionsFile } from './inputs.js';
import { findPortman, runPortman } from './process.js';
import { portmanRouteOf } from './rules.js';

export interface PortmanInput {
  spec: string;
  specOptions: SpecOptions;
  config: string;
  optionsFile?: string;
  cwd: string;
  env?: Host['env'];
}

export interface PortmanBuild {
  collection: Collection;
  /** What Portman would have written into the collection from `PORTMAN_*` and `baseUrl`. */
  variables: Record<string, string>;
  warnings: Diagnostic[];
}

/** The collection that Portman makes of a spec and a config, with no server, no secret and no random id in it. */
export async function buildWithPortman(input: PortmanInput): Promise<PortmanBuild> {
  const { config, cwd, env } = input;
  const configText = await readText(config, cwd);
  const home = findPortman(cwd);
  const { options, envFile, baseUrl, warnings } = await readOptionsFile(input.optionsFile, cwd);
  const fromFiles = await readEnvFiles(envFile, cwd);
  const scratch = await mkdtemp(join(tmpdir(), 'waybill-portman-'));
  try {
    const output = join(scratch, 'collection.json');
    const spec = await localSpec(input.spec, input.specOptions, scratch);
    const files = { spec: spec.path, config: await localConfig(config, cwd, scratch) };
    const job = { home, cwd, configName: config, output, options, fromFiles, ...files };
    const { variables, unmatched, setsBaseUrl } = await runPortman(job, scratch, env).catch((error: unknown) => {
      // If it is the syntax, our own reader tells the line.
      parseSource(config, configText);
      throw error;
    });
    const collection = tidy(JSON.parse(await readFile(output, 'utf8')) as Collection, setsBaseUrl);
    const strays = unmatched.map((target) => ({
      code: 'portman-target-unmatched',
      message: `"${target}" matches no operation of the spec`,
      place: { file: config },
    }));
    return {
      collection,
      variables: { ...variables, ...(baseUrl && { [BASE_URL_VARIABLE]: baseUrl }) },
      warnings: [...spec.warnings, ...warnings, ...strays, ...droppedChecks(collection)],
    };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

function tidy(made: Collection, keepsBaseUrl: boolean): Collection {
  const { _: _ids, ...collection } = made as Collection & { _?: unknown };
  const { name } = collection.info;
  renewIds(collection, [name]);
  return {
    ...collection,
    info: { ...collection.info, _postman_id: stableId(name) },
    variable: collection.variable?.map((one) =>
      one.key === BASE_URL_VARIABLE && !keepsBaseUrl ? { ...one, value: '' } : one,
    ),
    // As in Portman's own runs.
    protocolProfileBehavior: { followRedirects: false },
  };
}

/** An id follows from the names above it, so a new operation leaves the others' ids alone. */
function renewIds({ item = [], event = [], response = [] }: Omit<Item, 'id'>, path: string[]): void {
  for (const { script } of event) delete script?.id;
  for (const [index, reply] of response.entries()) reply.id = stableId(...path, 'reply', String(index));
  const twins = new Map<string, number>();
  for (const child of item) {
    const { name = '' } = child;
    twins.set(name, (twins.get(name) ?? 0) + 1);
    const own = [...path, name, String(twins.get(name))];
    child.id = stableId(...own);
    renewIds(child, own);
  }
}

/** Portman leaves a comment where the check would have been. */
function droppedChecks(collection: Collection): Diagnostic[] {
  const messages = requestsOf(collection).flatMap(({ item }) => {
    const scripts = (item.event ?? []).map(scriptText).join('\n');
    const cause = /^\/\/ Response Validation - Disabled due to (.+)/m.exec(scripts)?.[1];
    const why = cause?.includes('Circular') ? 'refers to itself' : 'is one that Ajv cannot compile';
    return cause ? [`Portman does not check the reply of ${portmanRouteOf(item)}: its schema ${why}`] : [];
  });
  const hint = 'A build without --portman-config checks it.';
  return [...new Set(messages)].map((message) => ({ code: 'portman-check-dropped', message, hint }));
}
