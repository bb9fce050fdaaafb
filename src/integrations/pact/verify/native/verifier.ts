import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { type Host, tryParseJson } from '../../../../core/index.js';
import { findPeer, pactEnv, peerMissing } from '../../peers.js';
import type { Interaction, Pact } from '../../types.js';
import type { Mismatch } from './findings.js';
import { type Counterpart, HIDDEN_LOCATION, startRelay } from './relay.js';
import { singlePact } from './single-pact.js';

const PEER = '@pact-foundation/pact';
/** The relay and the handlers keep the time, so the verifier's own limit must never come first. */
const FOR_EVER_MS = 2 ** 31 - 1;

/** With neither, the interaction has passed. */
export interface Judgement {
  mismatches: Mismatch[];
  /** Why the verifier could not judge. */
  error?: string;
}

export interface Verifier {
  verify(pact: Pact, interaction: Interaction, counterpart: Counterpart): Promise<Judgement>;
  close(): void;
}

interface Report {
  interactionResults?: { result: string }[];
  errors?: { mismatch: { mismatches?: Mismatch[]; message?: string } }[];
}

/** Starts Pact's native verifier, which talks to the relay alone. */
export async function startVerifier({ cwd, env }: Host): Promise<Verifier> {
  const main = findPeer(PEER, cwd);
  const program = join(dirname(createRequire(import.meta.url).resolve('#package')), 'dist/pact-child.js');
  const direct = Object.entries(pactEnv(env)).filter(([name]) => !/^(\w+_proxy|NODE_OPTIONS)$/i.test(name));
  async function start(): Promise<ChildProcess> {
    const started = fork(program, [main], { env: Object.fromEntries(direct), execArgv: [], stdio: 'ignore' });
    const problem = await nextWord(started);
    if (problem === '') return started;
    if (started.connected) started.disconnect();
    throw peerMissing(PEER, `cannot be loaded (${problem.split('\n')[0]?.trim()})`);
  }

  let child = await start();
  const relay = await startRelay();
  const providerBaseUrl = `http://127.0.0.1:${relay.port}`;
  return {
    async verify(pact, interaction, counterpart) {
      if (!child.connected) child = await start();
      relay.serve(counterpart);
      const options = {
        providerBaseUrl,
        provider: pact.provider,
        providerStatesSetupUrl: providerBaseUrl + relay.statePath,
        transports: [{ protocol: 'message', port: relay.port, path: '/' }],
        timeout: FOR_EVER_MS,
        logLevel: 'error',
      };
      child.send({ pact: singlePact(pact, interaction), options });
      const text = await nextWord(child).finally(() => relay.serve(undefined));
      return judge(text.replaceAll(HIDDEN_LOCATION, 'Location'));
    },
    close() {
      if (child.connected) child.disconnect();
      relay.close();
    },
  };
}

function nextWord(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    const hear = (word: unknown): void => {
      child.off('message', hear).off('disconnect', hear).off('error', hear);
      resolve(typeof word === 'string' ? word : 'its process ended');
    };
    child.on('message', hear).on('disconnect', hear).on('error', hear);
  });
}

/** Only a clear yes passes: the verifier also reports success when it has verified nothing. */
function judge(text: string): Judgement {
  const { interactionResults = [], errors = [] } = (tryParseJson(text) ?? {}) as Report;
  const mismatches = errors.flatMap(({ mismatch }) => mismatch.mismatches ?? []);
  const isYes = errors.length === 0 && interactionResults.map(({ result }) => result).join() === 'OK';
  if (isYes || mismatches.length > 0) return { mismatches };
  const message = errors[0]?.mismatch.message?.replace(/ '[^']*pact\.json' -/, ':');
  return { mismatches, error: message ?? (text.startsWith('{') ? 'it verified nothing' : text) };
}
