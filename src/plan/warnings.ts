import type { Diagnostic } from '../core/index.js';
import { type Step, sendsRequest } from '../model/index.js';
import type { Plan } from './types.js';

/** What a step does, in one line. */
export function actionOf(step: Step): string {
  if (sendsRequest(step)) return `${step.request.method} ${step.request.url}`;
  return `$ ${step.command.run.trim().replace(/\n.*/s, ' …')}`;
}

/** For a collection that leaves this process: one warning for each command, however many scenarios use it. */
export function commandWarnings({ folders }: Plan): Diagnostic[] {
  const commands = folders
    .flatMap(({ steps }) => steps)
    .flatMap((step) => (step.kind === 'command' && !step.skip ? [step.command] : []));
  return [...new Set(commands)].map(({ place }) => ({
    code: 'command-needs-run',
    message:
      'A collection cannot hold a local command, so in Newman and Postman the tests that need this fixture are blocked',
    place,
    hint: 'Only `waybill run` with this overrides file runs it. To run anywhere, seed with a `request` step.',
  }));
}
