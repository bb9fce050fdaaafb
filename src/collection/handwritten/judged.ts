// Makes a collection that waybill did not plan judge its own requests, by a spec and by invariants.
import { VARIABLE, VARIABLE_PATTERN, splitUrl } from '../../core/index.js';
import type { Api } from '../../openapi/index.js';
import type { Plan } from '../../plan/index.js';
import { type ObserveOptions, STRICT_VARIABLE } from '../../runtime/index.js';
import { basePathOf, createRouter } from '../../schema/index.js';
import {
  hasMessageSteps,
  invariantsScript,
  observeScript,
  rabbitmqScript,
  sharedData,
  sharedScript,
  wholeSpec,
  withValues,
} from '../build/index.js';
import { isBuilt, isSharedCode, manifestOf, stepOf } from '../manifest.js';
import type { Collection, Item, ScriptEvent } from '../types.js';
import { addressOf, requestsOf } from '../walk.js';
import { isNegative } from './negative.js';

/** As in `{{baseUrl}}pets`, where the variable's value ends in a slash. */
export const VARIABLE_BEFORE_PATH = new RegExp(String.raw`^${VARIABLE_PATTERN}(?=\w[\w-]*(?:[/?]|$))`);

export interface JudgeBy {
  api?: Api;
  strict?: boolean;
}

/** Comes after all other changes to a collection. A built one has its contracts already, and gains only invariants. */
export function withJudge(collection: Collection, plan: Plan, { api, strict }: JudgeBy = {}): Collection {
  const { event = [] } = collection;
  const { invariants, folders } = plan;
  const isObserver = (one: ScriptEvent): boolean => manifestOf(one)?.part === 'observer';
  const observer = (options: ObserveOptions): ScriptEvent[] =>
    api || invariants.length > 0 ? [observeScript(options)] : [];

  if (isBuilt(collection) || (!api && event.some(isSharedCode))) {
    const added = invariants.length > 0 ? [invariantsScript(invariants)] : [];
    const lacksObserver = !isBuilt(collection) && !event.some(isObserver);
    const scripts = [...event, ...added, ...(lacksObserver ? observer({}) : [])];
    // The collection keeps its shared code, which may lack what the message steps of an added folder need.
    return withCodeOnTop(collection, scripts, (folder) => (hasMessageSteps(folder) ? [rabbitmqScript()] : []));
  }
  if (!api && invariants.length + folders.length === 0) return collection;
  const data = { ...sharedData(plan, undefined, collection), ...(api && wholeSpec(api)) };
  const judged = withCodeOnTop(collection, [
    sharedScript(data, invariants, { hasMessages: hasMessageSteps(collection) }),
    ...observer(api ? { roots: rootsOf(collection, api), negative: negativesOf(collection) } : {}),
    ...event.filter((one) => !manifestOf(one)),
  ]);
  return api && strict ? withValues(judged, { [STRICT_VARIABLE]: 'true' }) : judged;
}

/** Removes each folder's copy of the shared code, which would replace the global that the collection's copy defines. */
function withCodeOnTop(
  collection: Collection,
  event: ScriptEvent[],
  plugInsOf?: (folder: Item) => ScriptEvent[],
): Collection {
  const item = collection.item.map((folder) => {
    if (!folder.event?.some(isSharedCode)) return folder;
    const own = folder.event.filter((script) => !isSharedCode(script));
    return { ...folder, event: [...(plugInsOf?.(folder) ?? []), ...own] };
  });
  return { ...collection, item, event };
}

/** What the URLs of the spec's API begin with. A start under which no operation is found is another server's. */
function rootsOf(collection: Collection, api: Api): string[] {
  const router = createRouter(api.operations, api.servers.map(basePathOf));
  const own = requestsOf(collection).filter(({ item }) => !stepOf(item));
  const urls = own.map(({ item }) => splitUrl(addressOf(item).replace(VARIABLE_BEFORE_PATH, '$&/')));
  const withPaths = urls.filter(({ path }) => path !== '');
  const routed = withPaths.filter(({ path }) => router.methodsAt(path.replace(VARIABLE, '0')).length > 0);
  return [...new Set((routed.length > 0 ? routed : withPaths).map(({ origin }) => origin))];
}

function negativesOf(holder: Collection | Item, above: (Collection | Item)[] = []): string[][] {
  const chain = [holder, ...above];
  if (holder.item) return holder.item.flatMap((item) => negativesOf(item, chain));
  const names = chain.slice(0, -1).map((item) => (item as Item).name ?? '');
  return isNegative(chain) ? [names.reverse()] : [];
}
