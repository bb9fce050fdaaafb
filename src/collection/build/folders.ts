import { stableId } from '../../core/index.js';
import {
  type PlannedRequest,
  type Step,
  type StepManifest,
  isHttp,
  isVariation,
  operationOf,
  sendsRequest,
} from '../../model/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { type Folder, type Plan, setupForTests, stepsOf } from '../../plan/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../runtime/index.js';
import type { Item } from '../types.js';
import type { ExampleMaker } from './examples.js';
import { writeRequest } from './request.js';
import { stepScripts } from './scripts.js';
import { BARE, type Skeleton } from './skeleton.js';

/** Stands in for a local command, and is never sent. As a POST, it counts as a write. */
const NO_REQUEST: PlannedRequest = { method: 'POST', url: 'command://local', parameters: [], security: [] };

export const SECTIONS = new Map<string, StepManifest['section']>([
  [SETUP_FOLDER, 'setup'],
  [TEARDOWN_FOLDER, 'teardown'],
]);

/** What a spec adds to the steps. Steps for a hand-written collection have none. */
export interface SpecParts {
  api: Api;
  operations: Map<string, Operation>;
  skeletons: Map<string, Skeleton>;
  makeExamples: ExampleMaker;
}

/** A plan's folders in run order, without the empty ones. `scope` keeps their ids apart from another collection's. */
export function writeFolders(plan: Plan, scope: string, spec?: SpecParts): Item[] {
  const folders: Folder[] = [
    { name: SETUP_FOLDER, description: 'Makes what the other folders need.', steps: plan.setup },
    ...plan.folders,
    { name: TEARDOWN_FOLDER, description: 'Removes what the run has left behind.', steps: plan.teardown },
  ];
  const [firstStep] = stepsOf(plan);
  const watched = new Set(stepsOf(plan).flatMap(stepsWatchedBy));
  const onlyForTests = setupForTests(plan);

  function writeStep(step: Step, { name: folder, last }: Folder): Item {
    const operation = spec?.operations.get(operationOf(step) ?? '');
    // A clean-up would only repeat what the operation's own test shows.
    const skeleton = (isHttp(step) && spec?.skeletons.get(step.operation ?? '')) || BARE;
    const { request, styles } = writeRequest(sendsRequest(step) ? step.request : NO_REQUEST, {
      api: spec?.api,
      operation,
      skeleton,
    });
    const omitsCredentials = lacksRunsCredentials(step);
    const isUsual = isHttp(step) && !isVariation(step);
    const first = step === firstStep && folder !== TEARDOWN_FOLDER;
    return {
      id: stableId(scope, 'step', step.key),
      name: step.name,
      event: stepScripts(step, {
        folder,
        section: last ? 'last' : SECTIONS.get(folder),
        first,
        styles,
        operationId: operation?.id,
        exposes: !spec && SECTIONS.has(folder),
        watched: watched.has(step.key),
        onlyForTests: onlyForTests.has(step),
      }),
      protocolProfileBehavior: {
        followRedirects: false,
        ...(request.body && { disableBodyPruning: true }),
        // The jar is the default actor's. The runtime keeps the cookies of the others.
        ...(omitsCredentials && { disableCookies: true }),
      },
      request: omitsCredentials ? { ...request, auth: { type: 'noauth' } } : request,
      response: (operation && isUsual && spec?.makeExamples(step, operation, request)) || [],
    };
  }

  return folders
    .filter(({ steps }) => steps.length > 0)
    .map((folder) => ({
      id: stableId(scope, 'folder', folder.name),
      name: folder.name,
      ...(folder.description && { description: folder.description }),
      item: folder.steps.map((step) => writeStep(step, folder)),
    }));
}

function stepsWatchedBy(step: Step): string[] {
  const control = isHttp(step) && step.control !== undefined ? [step.control] : [];
  return [...(step.after ?? []).map((condition) => condition.step), ...control];
}

function lacksRunsCredentials(step: Step): boolean {
  if (step.kind === 'message') return true;
  return (sendsRequest(step) && step.actor !== undefined) || (isHttp(step) && step.credentials !== undefined);
}
