// The official Pact packages are optional peers, with native code of some size. Only `waybill pact` looks for them.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import manifest from '#package' with { type: 'json' };
import { type Host, InputError } from '../../core/index.js';

type Peer = '@pact-foundation/pact' | '@pact-foundation/pact-cli' | '@pactflow/openapi-pact-comparator';

/** The path of a peer's main file, or of `file` in it: in the user's project, or else beside waybill. */
export function findPeer(peer: Peer, cwd: string, file?: string): string {
  for (const from of [join(cwd, 'package.json'), import.meta.url]) {
    try {
      return createRequire(from).resolve(file ? `${peer}/${file}` : peer);
    } catch {
      continue;
    }
  }
  throw peerMissing(peer, 'is not installed');
}

/** Loads a peer into this process, where the command line and the library have set PACT_DO_NOT_TRACK. */
export function loadPeer<T>(peer: Peer, cwd: string, file?: string): T {
  const path = findPeer(peer, cwd, file);
  try {
    return createRequire(import.meta.url)(path) as T;
  } catch (error) {
    // Its binary is an optional dependency, which `--omit=optional` or a lock file from another platform leaves out.
    throw peerMissing(peer, `cannot be loaded (${(error as Error).message.split('\n')[0]})`);
  }
}

export function peerMissing(peer: Peer, problem: string): InputError {
  const major = /\d+/.exec(manifest.peerDependencies[peer])?.[0];
  return new InputError({
    code: 'pact-package-missing',
    message: `This command needs the package ${peer}, which ${problem}`,
    hint: `Install it: npm install --save-dev ${peer}@${major}`,
  });
}

/**
 * The variables for a child process that runs a peer. PACT_* variables could make it filter, publish or ignore a
 * failure without waybill knowing, so only those that find plugins are passed on.
 */
export function pactEnv(env: Host['env']): Host['env'] {
  const others = Object.entries(env).filter(([name]) => !/^PACT_(?!PLUGIN_)/i.test(name));
  return { ...Object.fromEntries(others), PACT_DO_NOT_TRACK: 'true' };
}
