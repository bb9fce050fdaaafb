import type { Diagnostic } from '../core/index.js';
import { type Call, targetNeed } from './call.js';
import type { Dependencies } from './dependencies.js';
import type { Plan } from './types.js';

/** The warnings for a collection that is built or published: one for each command, however many scenarios use it. */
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

/** A rule that names an operation lifts its safety rules, even if it only adds a `case`. That is easy to overlook. */
export function foreignRecordWarnings(sent: Call[], dependencies: Dependencies): Diagnostic[] {
  // A fixture's step is sent for each scenario, and gets one warning.
  const distinct = new Map(sent.map((call) => [call.userStep ?? call, call]));
  return [...distinct.values()].flatMap((call) => {
    const { hazard, needs } = dependencies.of(call);
    const need = targetNeed(call, needs);
    if (!hazard || need?.via !== 'list' || call.creates) return [];
    const { resource, field } = need.binding;
    return {
      code: 'foreign-record',
      message: `An override names ${call.operation?.key}, so it is sent, to the first ${resource.name} that the server lists`,
      place: call.userStep?.placeOf('operation'),
      hint: `Set "${field.name}" in that override, or add \`skip\`.`,
    };
  });
}
