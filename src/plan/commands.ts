import type { Diagnostic } from '../core/index.js';
import type { Step } from '../model/index.js';
import type { Plan } from './types.js';

/** What a step does, in one line. */
export function actionOf({ command, request }: Step): string {
  return command ? `$ ${command.run.trim().replace(/\n.*/s, ' …')}` : `${request.method} ${request.url}`;
}

/** For a collection that leaves this process: one warning for each command, however many scenarios use it. */
export function commandWarnings({ folders }: Plan): Diagnostic[] {
  const commands = folders.flatMap(({ steps }) => steps).flatMap(({ command, skip }) => (!skip && command) || []);
  return [...new Set(commands)].map(({ place }) => ({
    code: 'command-needs-run',
    message:
      'A collection cannot hold a local command, so in Newman and Postman the tests that need this fixture are blocked',
    place,
    hint: 'Only `waybill run` with this overrides file runs it. To run anywhere, seed with a `request` step.',
  }));
}
