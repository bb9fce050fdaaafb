// Newman's flags, so that a `newman run` line still works when it is changed to `waybill run`.
import { type Diagnostic, InputError } from '../core/index.js';

/** Flags that are ignored with a warning, and the hint for each. The run does the same without them. */
const IGNORED_FLAGS: Record<string, string> = {
  '--verbose': 'A failure is always shown in full, and the journal holds every exchange.',
  '--disable-unicode': 'Leave it out.',
  '--silent': 'For a summary alone, leave "cli" out of --reporters.',
};

const EXPORTS = 'A run keeps no state. The journal holds every exchange, and `waybill build` writes the collection.';

/** Flags that are errors, and the hint for each. To ignore them would change what the line does. */
export const REFUSED_FLAGS: Record<string, string> = {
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

interface Extracted {
  /** What is left for yargs. */
  args: string[];
  reporterOptions: Record<string, Record<string, string | boolean>>;
  warnings: Diagnostic[];
}

/** Takes out what yargs cannot declare: `--reporter-NAME-option [value]`, and flags that only Newman knows. */
export function extractNewmanFlags(line: string[]): Extracted {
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
    } else if (Object.hasOwn(IGNORED_FLAGS, word)) {
      warnings.push({ code: 'newman-flag', message: `Newman's ${word} has no effect here`, hint: IGNORED_FLAGS[word] });
    } else if (word === '--bail' && /^(folder|failure)(,(folder|failure))?$/.test(rest[0] ?? '')) {
      // `--bail folder` needs no flag, since an unknown folder always stops a run.
      const modifiers = rest.shift();
      if (modifiers?.includes('failure')) args.push(word);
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
  if (inline !== undefined) return { reporter, option, value: inline };
  const [next] = rest;
  if (next === undefined || !isValueOf(option, next)) return { reporter, option, value: true };
  rest.shift();
  return { reporter, option, value: next };
}

function isValueOf(option: string, word: string): boolean {
  if (REPORTER_SWITCH.test(option)) return word === 'true' || word === 'false';
  return !/^--?[A-Za-z][\w-]*(=|$)/.test(word);
}
