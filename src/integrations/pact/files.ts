import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { download, isUrl, parseUrl, publicName, readText } from '../../config/index.js';
import { type Diagnostic, InputError } from '../../core/index.js';
import { type Pact, parsePact } from './parse.js';

/** Reads pact files, folders of them and URLs, in the order given. Reports the faults of all of them at once. */
export async function readPacts(locations: string[] | undefined, cwd: string): Promise<Pact[]> {
  if (!locations?.length) {
    const hint = 'Give --pact a pact file, or the folder that the consumer tests write to.';
    throw new InputError({ code: 'no-pact', message: 'No pact is named', hint });
  }
  const files = (await Promise.all(locations.map((location) => filesAt(location, cwd)))).flat();
  const pacts: Pact[] = [];
  const faults: Diagnostic[] = [];
  for (const file of new Map(files.map((name) => [resolve(cwd, name), name])).values()) {
    try {
      pacts.push(await readPact(file, cwd));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.diagnostics);
    }
  }
  if (faults.length > 0) throw new InputError(...faults);
  return pacts;
}

async function readPact(location: string, cwd: string): Promise<Pact> {
  if (!isUrl(location)) return parsePact(location, await readText(location, cwd));
  const { url, access } = parseUrl(location);
  const refusalHint =
    "Only `pact verify` sends the broker's credentials, and only to a URL under PACT_BROKER_BASE_URL.";
  const { text } = await download(url, { ...access, refusalHint });
  return parsePact(publicName(url), text);
}

async function filesAt(location: string, cwd: string): Promise<string[]> {
  const names = await readdir(resolve(cwd, location), { recursive: true }).catch(() => undefined);
  // Not a folder. If it is no readable file either, reading it will say why.
  if (!names) return [location];
  const files = names.filter((name) => /\.json$/i.test(name) && !/(^|[/\\])(\.|node_modules[/\\])/.test(name));
  if (files.length > 0) return files.sort().map((name) => join(location, name));
  throw new InputError({
    code: 'no-pact',
    message: 'This folder holds no .json file.',
    place: { file: location },
    hint: 'Run the consumer tests first: they write the pacts.',
  });
}
