// What lets a `newman run` line work once its first two words are changed.
import { type Diagnostic, InputError } from '../core/index.js';

/** The line does its job without these. */
const PASSED_OVER: Record<string, string> = {
  '--verbose': 'A failure is always shown in full, and the journal holds every exchange.',
  '--disable-unicode': 'Leave it out.',
  '--silent': 'For a summary alone, leave "cli" out of --reporters.',
};

const EXPORTS = 'A run keeps no state. The journal holds every exchange, and `waybill build` writes the collection.';

/** Going on without these would do something else than the line says. */
export const REFUSED: Record<string, string> = {
  'export-environment': EXPORTS,
  'export-globals': EXPORTS,
  'export-collection': EXPORTS,
  'export-cookie-jar': EXPORTS,
  timeout:
    'Limit each request with --timeout-request. For the whole run, send SIGTERM: teardown and reports still happen.',
  'insecure-file-read': 'Files to upload are read from --working-dir, or from where the collection says.',
  'postman-api-key': 'Export the collection from Postman, and pass the file.',
};

/** These take no value, so the word after them is the collection. */
const REPORTER_SWITCH = /^(logging|debug|silent|runComplete|no[A-Z].*)$/;

export interface Sifted {
  /** What is left for yargs. */
  args: string[];
  reporterOptions: Record<string, Record<string, string | boolean>>;
  warnings: Diagnostic[];
}

/** Takes out what yargs cannot declare: `--reporter-NAME-option [value]`, and flags that only Newman knows. */
export function siftNewmanFlags(line: string[]): Sifted {
  const args: string[] = [];
  const warnings: Diagnostic[] = [];
  const reporters = new Map<string, Record<string, string | boolean>>();
  const rest = [...line];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') {
      args.push(word, ...rest.splice(0));
    } else if (word.startsWith('--reporter-')) {
      const { reporter, option, value } = takeReporterOption(word, rest);
      reporters.set(reporter, { ...reporters.get(reporter), [option]: value });
    } else if (Object.hasOwn(PASSED_OVER, word)) {
      warnings.push({ code: 'newman-flag', message: `Newman's ${word} has no effect here`, hint: PASSED_OVER[word] });
    } else if (word === '--bail' && /^(folder|failure)(,(folder|failure))?$/.test(rest[0] ?? '')) {
      // An unknown folder always stops a run.
      if (rest.shift()?.includes('failure')) args.push(word);
    } else if (word === '--color' && !/^(on|off|auto)$/.test(rest[0] ?? '')) {
      args.push('--color=on');
    } else {
      args.push(word === '--no-color' ? '--color=off' : word);
    }
  }
  return { args, reporterOptions: Object.fromEntries(reporters), warnings };
}

function takeReporterOption(
  word: string,
  rest: string[],
): { reporter: string; option: string; value: string | boolean } {
  const [, reporter, dashed, inline] = /^--reporter-([^-=]+)-([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  if (reporter === undefined || dashed === undefined) {
    const message = `${word.split('=')[0]} names no option of a reporter`;
    throw new InputError({ code: 'usage', message, hint: 'Write it like this: --reporter-qase-runName Smoke' });
  }
  const option = dashed.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const [next] = rest;
  const isValue =
    next !== undefined &&
    (REPORTER_SWITCH.test(option) ? /^(true|false)$/.test(next) : !/^--?[A-Za-z][\w-]*(=|$)/.test(next));
  return { reporter, option, value: inline ?? (isValue ? rest.shift() : undefined) ?? true };
}
