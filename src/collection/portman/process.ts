import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { type Host, InputError } from '../../core/index.js';
import type { Answer, Job } from './types.js';

const INSTALL = 'Install it: npm install --save-dev @apideck/portman tslib';
const LINES_SHOWN = 20;

/** The folder of the Portman in the user's project, or else of the one beside waybill. */
export function findPortman(cwd: string): string {
  for (const from of [join(cwd, 'package.json'), import.meta.url]) {
    try {
      return dirname(createRequire(from).resolve('@apideck/portman/package.json'));
    } catch {
      continue;
    }
  }
  const message = '--portman-config needs the package @apideck/portman, which is not installed';
  throw new InputError({ code: 'portman-missing', message, hint: INSTALL });
}

/** Runs Portman in `scratch`. Without `env`, it sees the variables of this process. */
export async function runPortman(job: Job, scratch: string, env?: Host['env']): Promise<Answer> {
  const program = createRequire(import.meta.url).resolve('#portman');
  const child = fork(program, { cwd: scratch, env, execArgv: ['--no-deprecation'], silent: true });
  let printed = '';
  let answer: Answer | undefined;
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding('utf8').on('data', (text) => (printed += text));
  child.on('message', (message: Answer) => (answer = message));
  child.send(job);
  const [code, signal] = await once(child, 'close');
  if (answer) return answer;

  const lacking = /Cannot find module '([^']+)'/.exec(printed)?.[1];
  if (lacking) {
    const message = `The installed Portman cannot load "${lacking}"`;
    throw new InputError({ code: 'portman-missing', message, hint: INSTALL });
  }
  throw new InputError({
    code: 'portman-failed',
    message: 'Portman could not build the collection',
    place: { file: job.configName },
    hint:
      complaintIn(printed).replaceAll(join(scratch, 'config.json'), job.configName) ||
      `It ended with ${code ?? signal}.`,
  });
}

/** What Portman printed, without its rulers and its opening banner. */
function complaintIn(printed: string): string {
  return stripVTControlCharacters(printed)
    .replace(/={20,}\s+Local Path:.*?Response validation is disabled.*?={20,}/s, '')
    .split('\n')
    .map((line) => line.trim().replace(/\s+/g, ' '))
    .filter((line) => /\w/.test(line))
    .slice(0, LINES_SHOWN)
    .join('\n');
}
