import { type ExecFileException, execFile } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import {
  type Host,
  type JsonObject,
  ServiceError,
  isObject,
  mapStrings,
  shorten,
  tryParseJson,
} from '../../../core/index.js';
import { Secrets } from '../../../secrets/index.js';
import { loadPeer, pactEnv, peerMissing } from '../peers.js';
import type { Broker } from './settings.js';

const PEER = '@pact-foundation/pact-cli';
const TIMEOUT_MS = 5 * 60_000;
const LONGEST_MESSAGE = 1000;
/** The command's own default is 8, with which it takes two minutes to give up. */
const RETRIES = '3';

/**
 * Runs a `pact-broker` command, and gives the broker's answers with the credentials masked. Throws `ServiceError`.
 * The caller judges those answers: with JSON for its output, the command exits with 0 whatever they say.
 */
export type BrokerCli = (args: string[], how?: { cwd?: string; waitsMs?: number }) => Promise<JsonObject[]>;

export function openCli(broker: Broker, host: Host, signal?: AbortSignal): BrokerCli {
  // Run the binary, not the package's script, which exits with 0 when it is killed, and on Windows goes through a shell.
  const { standalone } = loadPeer<{ standalone(): { pactFullPath: string } }>(PEER, host.cwd, 'src/pact-standalone');
  const env = {
    ...pactEnv(host.env),
    PACT_BROKER_BASE_URL: broker.url,
    PACT_BROKER_TOKEN: broker.token,
    PACT_BROKER_USERNAME: broker.username,
    PACT_BROKER_PASSWORD: broker.password,
    PACT_BROKER_HTTP_RETRIES: host.env.PACT_BROKER_HTTP_RETRIES || RETRIES,
  };
  const secrets = new Secrets();
  for (const secret of broker.secrets) secrets.add(secret);

  return async (args, { cwd = host.cwd, waitsMs = 0 } = {}) => {
    const options = { cwd, env, signal, timeout: TIMEOUT_MS + waitsMs, maxBuffer: Infinity };
    const line = ['broker', ...args, '--output', 'json'];
    const [error, stdout, stderr] = await new Promise<[ExecFileException | null, string, string]>((done) => {
      execFile(standalone().pactFullPath, line, options, (...ended) => done(ended));
    });
    signal?.throwIfAborted();
    if (typeof error?.code === 'string') throw peerMissing(PEER, `cannot be started (${error.code})`);
    if (error?.killed) throw new ServiceError('The Pact Broker did not answer in time');
    if (error) throw failureIn(secrets.mask(stripVTControlCharacters(`${stdout}\n${stderr}`)), error);
    const answers = stdout.split('\n').map((printed) => tryParseJson(printed) ?? null);
    return answers.map((answer) => mapStrings(answer, (text) => secrets.mask(text))).filter(isObject);
  };
}

/** After its lines of progress the command prints an error twice. The second is shorter, so that one is used. */
function failureIn(printed: string, { code, signal }: ExecFileException): ServiceError {
  const [before = '', ...errors] = printed.split(/(?:❌\s*)+/);
  const said = (errors.at(-1) ?? before).replace(/\s+/g, ' ').trim();
  const status = /failed: (\d{3}) /.exec(said)?.[1];
  const message = shorten(said, LONGEST_MESSAGE) || `Pact's command line ended with ${signal ?? code}`;
  return new ServiceError(message, status === undefined ? undefined : Number(status));
}
