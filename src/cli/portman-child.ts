// Runs Portman, which prints, exits and writes into its working folder: so it gets a process and a folder of its own.
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { Answer, Job } from '../collection/index.js';
import { type Json, type JsonObject, isObject } from '../core/index.js';

interface Portman {
  oasParser: { oas: { paths?: JsonObject } };
  testSuite: { track?: Record<string, string[]> };
  convertToPostmanCollection(): Promise<void>;
  run(): Promise<void>;
}

interface Config {
  globals?: { variableCasing?: string; collectionVariables?: JsonObject };
}

const SCRIPT_LISTS = new Set(['collectionPreRequestScripts', 'collectionTestScripts', 'scripts', 'tests']);

const scratch = process.cwd();
// When waybill is stopped it does not wait for Portman, so this process removes the scratch folder itself.
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, cleanUpAndExit);
if (!process.connected) cleanUpAndExit();
const [job] = (await once(process, 'message')) as [Job];
const require = createRequire(join(job.home, 'package.json'));

function cleanUpAndExit(): never {
  process.chdir(dirname(scratch));
  rmSync(scratch, { recursive: true, force: true });
  process.exit(1);
}

/** Portman's own reading of the config, from the user's folder, with every `$ref` followed. */
async function resolveConfig(): Promise<Config> {
  const { getConfig } = require('./dist/lib') as {
    getConfig(path: string): Promise<{ left?: { error: string; detail: string }; right?: Config }>;
  };
  process.chdir(job.cwd);
  const { left, right = {} } = await getConfig(job.config);
  process.chdir(scratch);
  if (left) throw new Error(`${left.error}: ${left.detail}`);
  if (Object.keys(right).length === 0) throw new Error('The config is empty, or Portman cannot read it.');
  return right;
}

function resolveScriptPaths(key: string, value: Json): Json {
  if (!SCRIPT_LISTS.has(key) || !Array.isArray(value)) return value;
  return value.map((script) =>
    typeof script === 'string' && script.startsWith('file:') ? `file:${resolve(job.cwd, script.slice(5))}` : script,
  );
}

/** The converter would write the server of a path or an operation into its request, out of the base URL's reach. */
function dropOwnServers(paths: JsonObject = {}): void {
  for (const path of Object.values(paths).filter(isObject)) {
    for (const holder of [path, ...Object.values(path).filter(isObject)]) delete holder['servers'];
  }
}

function variablesOf({ globals }: Config): Answer['variables'] {
  const { changeCase } = require('openapi-format') as { changeCase(name: string, casing: string): string };
  const own = Object.entries({ ...job.fromFiles, ...process.env }).filter(([name]) => name.startsWith('PORTMAN_'));
  const casing = globals?.variableCasing ?? 'camelCase';
  return Object.fromEntries(own.map(([name, value = '']) => [changeCase(name.replace('PORTMAN_', ''), casing), value]));
}

async function build(): Promise<Answer> {
  const config = await resolveConfig();
  writeFileSync('config.json', JSON.stringify(config, resolveScriptPaths));
  const { Portman: Stock } = require('./dist/Portman') as { Portman: new (options: object) => Portman };
  class OnBaseUrl extends Stock {
    override convertToPostmanCollection(): Promise<void> {
      dropOwnServers(this.oasParser.oas.paths);
      return super.convertToPostmanCollection();
    }
  }
  // Without `envFile`, Portman writes no variable's value into the collection.
  const portman = new OnBaseUrl({
    includeTests: true,
    ignoreCircularRefs: true,
    postmanConfigPath: job.options['postmanConfigFile'] ?? join(job.home, 'postman-config.default.json'),
    ...job.options,
    oaLocal: job.spec,
    portmanConfigPath: resolve('config.json'),
    output: job.output,
  });
  await portman.run();
  return {
    variables: variablesOf(config),
    unmatched: [...new Set(Object.values(portman.testSuite.track ?? {}).flat())],
    setsBaseUrl: config.globals?.collectionVariables?.['baseUrl'] !== undefined,
  };
}

// The converter makes up values for fields without an example. A seeded generator and a fixed date keep them stable.
let seed = 1;
Math.random = () => {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
};
globalThis.Date = new Proxy(Date, {
  construct: (real, given) => Reflect.construct(real, given.length > 0 ? given : ['2025-01-01']) as Date,
});

try {
  process.send?.(await build(), (error: Error | null) => (error ? cleanUpAndExit() : process.exit(0)));
} catch (error) {
  process.stderr.write(`${error instanceof Error ? error.message : String(error)}\n`, () => process.exit(1));
}
