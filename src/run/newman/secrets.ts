// The secrets that show only while a collection runs: what its scripts store, and what an `auth` block resolves to.
import type { EventEmitter } from 'node:events';
import { authSecretValues } from '../../auth/index.js';
import { storedSecrets } from '../../secrets/index.js';
import { type HostResult, listen } from './internals.js';

const SCOPES = ['_variables', 'environment', 'collectionVariables', 'globals'] as const;
/** The runtime reports the secrets in its own variables itself. */
const OWN_VARIABLE = /^waybill\./;

/** For each scope, the last change that a script in the sandbox made to each variable. One that it unset has no value. */
type Changes = Partial<
  Record<(typeof SCOPES)[number], { mutations?: { compacted?: Record<string, [name: string, value?: unknown]> } }>
>;

/** Newman has resolved the variables in it, and has put in the block of a folder or the collection if it inherits one. */
interface SignedRequest {
  auth?: { toJSON(): unknown };
}

export function watchForSecrets(emitter: EventEmitter, addSecret: (secret: string) => void): void {
  listen(emitter, 'script', (event) => {
    const { execution } = event as { execution?: Changes & Partial<HostResult> };
    const changes = SCOPES.flatMap((scope) => Object.values(execution?.[scope]?.mutations?.compacted ?? {}));
    for (const [name, value] of execution?.changes ?? changes) {
      if (OWN_VARIABLE.test(name)) continue;
      for (const secret of storedSecrets({ [name]: value })) addSecret(secret);
    }
  });
  listen(emitter, 'request', ({ request }) => {
    const auth = (request as SignedRequest | undefined)?.auth?.toJSON();
    for (const secret of authSecretValues({ auth })) addSecret(secret);
  });
}
