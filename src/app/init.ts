import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import writeFileAtomic from 'write-file-atomic';
import { CONFIG_FILES, loadSettings, readSource, suiteOptions, writing } from '../config/index.js';
import { type Diagnostic, type Host, InputError, count, valueAt } from '../core/index.js';
import { type Api, loadApi } from '../openapi/index.js';
import { type Overrides, learnedFileText, loadOverrides, yamlScalar } from '../overrides/index.js';
import { type Plan, makePlan, starterOverrides, setsBaseUrl } from '../plan/index.js';
import { EMPTY_BASELINE } from '../report/index.js';
import { LEARNED_FILE } from './learned-file.js';
import { offerCredentials } from './offer-credentials.js';

const OVERRIDES_FILE = 'waybill.overrides.yaml';
const BASELINE_FILE = 'waybill-baseline.json';
const SCRIPT = 'test:contract';

interface InitOptions {
  spec: string;
  headers?: Record<string, string>;
  overlays?: string[];
  baseUrl?: string;
}

/** Sets a project up, and overwrites nothing. Returns what to tell the user. */
export async function initProject(
  options: InitOptions,
  host: Host,
): Promise<{ lines: string[]; warnings: Diagnostic[] }> {
  const { cwd } = host;
  const { api, warnings } = await loadApi(options.spec, { cwd, headers: options.headers, overlays: options.overlays });
  const starter = starterOverrides(makePlan(api, await loadOverrides([], cwd), { reversible: true }), api);
  const manifest = await manifestWithScript(cwd);
  const exists = (name: string): boolean => existsSync(resolve(cwd, name));
  const config = CONFIG_FILES.find(exists);
  const kept = await planKeptOverrides(api, config !== undefined, host);
  const offer = offerCredentials(kept.plan, api);
  const hasServer = options.baseUrl !== undefined || setsBaseUrl(kept.plan);
  const write = (name: string, text: string): Promise<void> =>
    writing(name, () => writeFileAtomic(resolve(cwd, name), text));
  const lines: string[] = [];

  if (!config) await write('waybill.yaml', configText(options, offer.comments));
  lines.push(config ? `Kept ${config}` : 'Wrote waybill.yaml');

  if (exists(OVERRIDES_FILE)) lines.push(`Kept ${OVERRIDES_FILE}`);
  else {
    await write(OVERRIDES_FILE, starter.text);
    lines.push(
      `Wrote ${OVERRIDES_FILE}: of ${count(api.operations.length, 'operation')}, ${starter.unsettled} with a value to settle, ${starter.unsafe} skipped for safety`,
    );
  }

  // The new waybill.yaml names these two, so that nothing has to be added to it later.
  const empty = { [LEARNED_FILE]: learnedFileText([]), [BASELINE_FILE]: EMPTY_BASELINE };
  for (const [name, text] of config ? [] : Object.entries(empty).filter(([one]) => !exists(one))) {
    await write(name, text);
    lines.push(`Wrote ${name}, which is empty for now`);
  }

  if (manifest) await write('package.json', manifest);
  lines.push(manifest ? `Added the script "${SCRIPT}" to package.json` : `Kept the script "${SCRIPT}" in package.json`);

  const flags = [...offer.flags, ...(hasServer ? [] : ['--base-url URL'])];
  const next = [...offer.variables, 'npx waybill learn', ...flags];
  const then = [...offer.variables, `npm run ${SCRIPT}`, ...(flags.length > 0 ? ['--', ...flags] : [])];
  lines.push(...offer.lines, '', `Next: ${next.join(' ')}`, `Then: ${then.join(' ')}`);
  return { lines, warnings: [...warnings, ...kept.warnings] };
}

/** Plans every operation with the overrides that the project has already. A fault in them does not stop `init`. */
async function planKeptOverrides(
  api: Api,
  hasConfig: boolean,
  host: Host,
): Promise<{ plan: Plan; warnings: Diagnostic[] }> {
  const plan = (overrides: Overrides): Plan => makePlan(api, overrides, { disposable: true });
  try {
    const [settings] = await loadSettings({ overrides: suiteOptions.overrides }, {}, host);
    const named = hasConfig ? (settings.overrides ?? []) : [OVERRIDES_FILE];
    const files = named.filter((file) => existsSync(resolve(host.cwd, file)));
    return { plan: plan(await loadOverrides(files, host.cwd)), warnings: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { plan: plan(await loadOverrides([], host.cwd)), warnings: error.diagnostics };
  }
}

/** The user's package.json with one line more and its layout kept; nothing if it has the script. */
async function manifestWithScript(cwd: string): Promise<string | undefined> {
  const exists = existsSync(resolve(cwd, 'package.json'));
  if (exists && valueAt((await readSource('package.json', { cwd })).value, ['scripts', SCRIPT]) !== undefined)
    return undefined;
  const text = exists ? await readFile(resolve(cwd, 'package.json'), 'utf8') : '{\n  "private": true\n}\n';
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length };
  return applyEdits(text, modify(text, ['scripts', SCRIPT], 'waybill run', { formattingOptions }));
}

/** A URL may carry a credential, which has no place in a file that is committed. */
function withoutUserInfo(location: string): string {
  return location.replace(/^(https?:\/\/)[^/?#]*@/i, '$1');
}

function configText({ spec, headers = {}, overlays = [], baseUrl }: InitOptions, credentials: string[]): string {
  const headerLines = Object.keys(headers).map(
    (name) => `  ${yamlScalar(name)}: \${SPEC_${name.toUpperCase().replace(/\W/g, '_')}}`,
  );
  const overlayLines = overlays.map((location) => `  - ${yamlScalar(withoutUserInfo(location))}`);
  return [
    '# yaml-language-server: $schema=./node_modules/waybill/schemas/config.schema.json',
    `spec: ${yamlScalar(withoutUserInfo(spec))}`,
    ...(headerLines.length > 0 ? ['specHeader:', ...headerLines] : []),
    ...(overlayLines.length > 0 ? ['overlay:', ...overlayLines] : []),
    '',
    '# Your own rules, and those that `waybill learn` writes.',
    `overrides: [${OVERRIDES_FILE}, ${LEARNED_FILE}]`,
    '',
    '# Known failures, which `waybill run --update-baseline` writes. They do not fail the run.',
    `baseline: ${BASELINE_FILE}`,
    '',
    '# Send only the writes that the run can undo, and those that an override names.',
    'reversible: true',
    '',
    '# The server to test, base path included. The servers in the spec are never used.',
    baseUrl ? `baseUrl: ${yamlScalar(withoutUserInfo(baseUrl))}` : '# baseUrl: https://staging.example.com',
    ...credentials,
    '',
  ].join('\n');
}
