import { isDeepStrictEqual } from 'node:util';
import { type Step, isHttp, isVariation } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import type { Plan } from '../../plan/index.js';
import { amendStep, buildOf, isSharedCode, stepOf } from '../manifest.js';
import type { Collection } from '../types.js';
import { requestsOf } from '../walk.js';
import { hasMessageSteps, sharedScript } from './scripts.js';
import { sharedData } from './shared.js';

/** A request that a `target` rule has changed is the user's as much as any override's, so it is judged too. */
export function withEditsJudged(built: Collection, edited: Collection, plan: Plan, api: Api): Collection {
  const requestsByKey = (collection: Collection): Map<string | undefined, unknown> =>
    new Map(requestsOf(collection).map(({ item }) => [stepOf(item)?.key, item.request]));
  const [before, after] = [requestsByKey(built), requestsByKey(edited)];
  const isChanged = (key?: string): boolean => after.has(key) && !isDeepStrictEqual(before.get(key), after.get(key));
  const mark = (steps: Step[]): Step[] =>
    steps.map((step) => {
      const isUsual = isHttp(step) && step.operation !== undefined && !isVariation(step);
      return isUsual && isChanged(step.key) ? { ...step, judgeRequest: true } : step;
    });
  const folders = plan.folders.map((folder) => ({ ...folder, steps: mark(folder.steps) }));
  const marked = { ...plan, setup: mark(plan.setup), folders, teardown: mark(plan.teardown) };
  const options = { hasMessages: hasMessageSteps(built), built: buildOf(built) };
  const { script } = sharedScript(sharedData(marked, api), plan.invariants, options);
  const event = edited.event?.map((one) => (isSharedCode(one) ? { ...one, script } : one));
  const judged = { ...edited, event, item: structuredClone(edited.item) };
  // The rule may have replaced any value, so it is no longer known which are guesses.
  const unknown = { guesses: undefined, standIns: undefined, readsOwnRecord: undefined };
  for (const { item } of requestsOf(judged)) if (isChanged(stepOf(item)?.key)) amendStep(item, unknown);
  return judged;
}
