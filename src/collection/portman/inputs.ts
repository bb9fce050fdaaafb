// The files that Portman reads, beside its config.
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { extname, join, resolve } from 'node:path';
import { parse } from 'dotenv';
import { isGitLocation, isUrl, readSource, readText } from '../../config/index.js';
import { type Diagnostic, InputError, isObject, stringifyJson, toText } from '../../core/index.js';
import { type SpecOptions, copySpec } from '../../openapi/index.js';

const PATHS = ['postmanConfigFile', 'filterFile', 'localPostman'];
const VALUES = ['includeTests', 'bundleContractTests', 'extraUnknownFormats', 'logAssignVariables', 'collectionName'];
const TAKEN = new Set([...PATHS, ...VALUES, 'envFile', 'baseUrl', 'ignoreCircularRefs', '$schema']);

export interface PortmanOptions {
  /** Those that shape the collection, with absolute paths. */
  options: Record<string, unknown>;
  envFile?: string;
  baseUrl?: string;
  warnings: Diagnostic[];
}

/** Reads the file that Portman takes as `--cliOptionsFile`. */
export async function readOptionsFile(file: string | undefined, cwd: string): Promise<PortmanOptions> {
  if (file === undefined) return { options: {}, warnings: [] };
  const { value } = await readSource(file, { cwd });
  if (!isObject(value)) {
    const message = "This is not an options file: it must map the names of Portman's flags to values";
    throw new InputError({ code: 'portman-failed', message, place: { file } });
  }
  const textOf = (name: string): string | undefined => toText(value[name] ?? '') || undefined;
  const options: Record<string, unknown> = Object.fromEntries(
    Object.entries(value).filter(([name]) => VALUES.includes(name)),
  );
  for (const name of PATHS) {
    const path = textOf(name);
    if (path === undefined) continue;
    // Portman goes on without some of them.
    await readText(path, cwd);
    options[name] = resolve(cwd, path);
  }
  const unused = Object.keys(value).filter((name) => !TAKEN.has(name) && value[name]);
  const warning = {
    code: 'portman-option-unused',
    message: `These options have no effect here: ${unused.join(', ')}`,
    place: { file },
    hint: 'docs/portman.md names the flag that takes the place of each.',
  };
  const warnings = unused.length > 0 ? [warning] : [];
  return { options, envFile: textOf('envFile'), baseUrl: textOf('baseUrl'), warnings };
}

/** As in Portman, either file may be absent, and `.env` beats the other. */
export async function readEnvFiles(envFile: string | undefined, cwd: string): Promise<Record<string, string>> {
  const files = [envFile ?? [], '.env'].flat().filter((file) => existsSync(resolve(cwd, file)));
  const texts = await Promise.all(files.map((file) => readText(file, cwd)));
  const entries = texts.flatMap((text) => Object.entries(parse(text)));
  return Object.fromEntries(entries.filter(([name]) => name.startsWith('PORTMAN_')));
}

/** Portman reads no other encoding. */
async function isUtf8(file: string, cwd: string): Promise<boolean> {
  const text = await readText(file, cwd);
  const asUtf8 = new TextDecoder().decode(await readFile(resolve(cwd, file)));
  return asUtf8.replace(/\r+\n|\r/g, '\n') === text;
}

/** The config, or a copy that Portman can read. Its `$ref`s start from the working folder, wherever it lies. */
export async function localConfig(config: string, cwd: string, scratch: string): Promise<string> {
  if (await isUtf8(config, cwd)) return config;
  const copy = join(scratch, `given${extname(config)}`);
  await writeFile(copy, await readText(config, cwd));
  return copy;
}

/** The spec, or a copy that Portman can read. It knows no header, overlay or git revision. */
export async function localSpec(
  spec: string,
  options: SpecOptions,
  scratch: string,
): Promise<{ path: string; warnings: Diagnostic[] }> {
  const { cwd, overlays = [] } = options;
  const isPlainFile = !isUrl(spec) && !isGitLocation(spec) && overlays.length === 0;
  if (isPlainFile && (await isUtf8(spec, cwd))) return { path: resolve(cwd, spec), warnings: [] };
  const { documents, overlayWarnings } = await copySpec(spec, options);
  for (const [name, value] of documents) await writeFile(join(scratch, name), stringifyJson(value));
  const [root = ''] = documents.keys();
  return { path: join(scratch, root), warnings: overlayWarnings };
}
