// Which file `waybill learn` writes, and what it holds already.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkWritable, isUrl, parseSource, readText } from '../config/index.js';
import { InputError } from '../core/index.js';
import { type OperationRule, filesAt, isLearned, loadOverrides } from '../overrides/index.js';

export const LEARNED_FILE = 'waybill.learned.yaml';

export interface LearnedFile {
  location: string;
  /** Empty if there is no such file yet. */
  text: string;
  rules: OperationRule[];
  /** The other overrides files. */
  others: string[];
  /** The `overrides` of the settings name it, so a plain `run` uses it. */
  isListed: boolean;
}

/** Without `out`, it is the learned file among the overrides. A file of the user's own is never replaced. */
export async function openLearnedFile(out: string | undefined, overrides: string[], cwd: string): Promise<LearnedFile> {
  const listed = (await Promise.all(overrides.map((one) => filesAt(one, cwd)))).flat();
  const location = out ?? (await findLearned(listed, cwd)) ?? LEARNED_FILE;
  const others = listed.filter((file) => resolve(cwd, file) !== resolve(cwd, location));
  await checkWritable(location, 'file', cwd);
  if (/\.json$/i.test(location)) {
    const message = 'Learned overrides have comments, which JSON cannot hold';
    throw new InputError({ code: 'learned-file', message, place: { file: location }, hint: 'Name a .yaml file.' });
  }

  const text = existsSync(resolve(cwd, location)) ? await readText(location, cwd) : '';
  const file = { location, text, rules: [], others, isListed: others.length < listed.length };
  if (text.trim() === '') return file;
  if (!isLearned(parseSource(location, text))) {
    const message = 'waybill learn did not write this file, so it does not replace it';
    throw new InputError({
      code: 'learned-file',
      message,
      place: { file: location },
      hint: 'Give --out another name.',
    });
  }
  const { rules, ...rest } = await loadOverrides([location], cwd);
  const own = rules.find(({ expect, retry, case: cases, skip }) =>
    [expect, retry, cases, skip].some((one) => one !== undefined),
  );
  const hasOwnSections = Object.values(rest).some((section) => Object.keys(section).length > 0);
  if (own || hasOwnSections) {
    const message = 'This file holds entries that waybill learn does not write, and they would be lost';
    const hint = 'Move them to an overrides file of your own.';
    throw new InputError({ code: 'learned-file', message, place: own?.placeOf() ?? { file: location }, hint });
  }
  return { ...file, rules };
}

async function findLearned(files: string[], cwd: string): Promise<string | undefined> {
  for (const file of files.filter((one) => !isUrl(one) && existsSync(resolve(cwd, one)))) {
    if (isLearned(parseSource(file, await readText(file, cwd)))) return file;
  }
  return undefined;
}
