import type { Diagnostic } from '../core/index.js';
import { sendsRequest, uploadsOf } from '../model/index.js';
import { type Call, targetNeed } from './call.js';
import type { Dependencies } from './dependencies.js';
import { type Plan, stepsOf } from './types.js';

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

/** For a collection that is built or published, and so may be run where its files are not. */
export function uploadWarnings(plan: Plan): Diagnostic[] {
  const sent = stepsOf(plan)
    .filter(sendsRequest)
    .filter(({ skip }) => !skip);
  const uploads = sent.flatMap(({ request }) => uploadsOf(request.body));
  const paths = [...new Set(uploads.map(({ path }) => path))];
  if (paths.length === 0) return [];
  return [
    {
      code: 'files-not-in-collection',
      message: `The collection does not hold the files that it uploads: ${paths.join(', ')}`,
      place: uploads[0]?.place,
      hint: "Run Newman in this folder, or name the folder with --working-dir. In Postman, make it the working directory. Postman's monitors cannot read it.",
    },
  ];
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
