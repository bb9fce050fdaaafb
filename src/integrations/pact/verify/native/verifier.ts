import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { type Host, LONGEST_TIMER_MS, tryParseJson } from '../../../../core/index.js';
import type { Interaction, Pact } from '../../parse.js';
import { findPeer, pactEnv, peerMissing } from '../../peers.js';
import type { VerifierMismatch } from './findings.js';
import { HIDDEN_LOCATION, type InteractionResponder, startRelay } from './relay.js';
import { singlePact } from './single-pact.js';

const PEER = '@pact-foundation/pact';

/** With no mismatch and no error, the interaction has passed. */
interface VerifierResult {
  mismatches: VerifierMismatch[];
  /** Why the verifier could not judge. */
  error?: string;
}

export interface Verifier {
  verify(pact: Pact, interaction: Interaction, responder: InteractionResponder): Promise<VerifierResult>;
  close(): void;
}

interface VerifierReport {
  interactionResults?: { result: string }[];
  errors?: { mismatch: { mismatches?: VerifierMismatch[]; message?: string } }[];
}

/** Starts Pact's native verifier, which talks to the relay alone. */
export async function startVerifier({ cwd, env }: Host): Promise<Verifier> {
  const main = findPeer(PEER, cwd);
  const program = join(dirname(createRequire(import.meta.url).resolve('#package')), 'dist/pact-child.js');
  const withoutProxy = Object.entries(pactEnv(env)).filter(([name]) => !/^(\w+_proxy|NODE_OPTIONS)$/i.test(name));
  async function start(): Promise<ChildProcess> {
    const started = fork(program, [main], { env: Object.fromEntries(withoutProxy), execArgv: [], stdio: 'ignore' });
    const problem = await nextMessage(started);
    if (problem === '') return started;
    if (started.connected) started.disconnect();
    throw peerMissing(PEER, `cannot be loaded (${problem.split('\n')[0]?.trim()})`);
  }

  let child = await start();
  const relay = await startRelay();
  return {
    async verify(pact, interaction, responder) {
      if (!child.connected) child = await start();
      relay.serve(responder);
      const options = {
        providerBaseUrl: relay.url,
        provider: pact.provider,
        providerStatesSetupUrl: relay.stateUrl,
        transports: [{ protocol: 'message', port: Number(new URL(relay.url).port), path: '/' }],
        // Requests and handlers have their own timeouts, so the verifier's must never be reached first.
        timeout: LONGEST_TIMER_MS,
        logLevel: 'error',
      };
      child.send({ pact: singlePact(pact, interaction), options });
      const text = await nextMessage(child).finally(() => relay.serve(undefined));
      return judge(text.replaceAll(HIDDEN_LOCATION, 'Location'));
    },
    close() {
      if (child.connected) child.disconnect();
      relay.close();
    },
  };
}

function nextMessage(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    const listener = (message: unknown): void => {
      child.off('message', listener).off('disconnect', listener).off('error', listener);
      resolve(typeof message === 'string' ? message : 'its process ended');
    };
    child.on('message', listener).on('disconnect', listener).on('error', listener);
  });
}

/** An interaction passes only if it is reported as OK: the verifier also reports success when it has verified nothing. */
function judge(text: string): VerifierResult {
  const { interactionResults = [], errors = [] } = (tryParseJson(text) ?? {}) as VerifierReport;
  const mismatches = errors.flatMap(({ mismatch }) => mismatch.mismatches ?? []);
  const isOk = errors.length === 0 && interactionResults.map(({ result }) => result).join() === 'OK';
  if (isOk || mismatches.length > 0) return { mismatches };
  const message = errors[0]?.mismatch.message?.replace(/ '[^']*pact\.json' -/, ':');
  return { mismatches, error: message ?? (text.startsWith('{') ? 'it verified nothing' : text) };
}
