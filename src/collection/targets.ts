// Applies `target` rules so that a script of the user's is added to waybill's own, and does not push them out.
import type { Diagnostic } from '../core/index.js';
import { type TargetRule, applyTarget } from '../overrides/index.js';
import { holdsCheck } from './handwritten/index.js';
import { isBuilt, manifestOf, stepOf, writeManifest } from './manifest.js';
import { lacksJudge, runsJudge, runsPrepare, unjudgedWarnings } from './own-scripts.js';
import type { Collection, Item, ScriptEvent } from './types.js';
import { requestsOf, scriptText } from './walk.js';

/** A rule may change any name, id or position. So while it is applied, this field holds each holder's number. */
const TAG = 'waybill.tag';

/** A collection, a folder or a request. */
type Holder = Pick<Item, 'event' | 'item'> & { [TAG]?: number };

/** A path needs to match in only one of the collections. */
export function withTargets(
  collections: Collection[],
  rules: TargetRule[],
): { edited: Collection[]; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  let edited = collections;
  for (const rule of rules) {
    const applied = applyRule(edited, rule);
    const hint = "To add a script and keep waybill's, set $.event[2].";
    warnings.push(...unjudgedWarnings(applied.unjudged, rule.placeOf('target'), hint));
    edited = applied.edited;
  }
  return { edited, warnings };
}

/** `unjudged` are the requests that this rule has left without waybill's checks. */
function applyRule(collections: Collection[], rule: TargetRule): { edited: Collection[]; unjudged: Item[] } {
  const originals: Holder[] = [];
  const wasUnjudged = new Set<Holder>();

  function tag<T extends Holder>(holder: T): T {
    originals.push(holder);
    return { ...holder, [TAG]: originals.length - 1, ...(holder.item && { item: holder.item.map(tag) }) };
  }

  function restore<T extends Holder>({ [TAG]: number, ...rest }: T): T {
    const holder = rest as T;
    const original = originals[number ?? -1];
    const scripts = original && restoredScripts(original, holder);
    if (scripts) holder.event = scripts;
    if (holder.item) holder.item = holder.item.map(restore);
    if (original && !original.event?.some(runsJudge)) wasUnjudged.add(holder);
    return holder;
  }

  const edited = applyTarget(collections.map(tag), rule).map(restore);
  const unjudged = edited.flatMap((collection) => {
    const built = isBuilt(collection);
    const requests = requestsOf(collection).map(({ item }) => item);
    return requests.filter((item) => !wasUnjudged.has(item) && lacksJudge(item, built));
  });
  return { edited, unjudged };
}

/** Undefined if the edited holder can stay as it is. */
function restoredScripts(original: Holder, edited: Holder): ScriptEvent[] | undefined {
  const [before, after] = [original.event ?? [], edited.event ?? []];
  if (before === after) return undefined;
  return original.item ? withSharedScripts(before, after) : withStepScripts(before, after);
}

/** No step can run without the scripts of its collection or folder. */
function withSharedScripts(before: ScriptEvent[], after: ScriptEvent[]): ScriptEvent[] | undefined {
  const roleOf = (event: ScriptEvent): string | undefined => {
    const part = event.disabled ? undefined : manifestOf(event)?.part;
    return part && `${event.listen} ${part}`;
  };
  const kept = new Set(after.map(roleOf));
  const lost = before.filter((event) => roleOf(event) !== undefined && !kept.has(roleOf(event)));
  return lost.length > 0 ? [...lost, ...withoutCopies(after, lost)] : undefined;
}

/** The restored scripts come last, so that the user's may set variables for the request, and keep their indexes. */
function withStepScripts(before: ScriptEvent[], after: ScriptEvent[]): ScriptEvent[] | undefined {
  const step = stepOf({ event: before });
  if (!step) return undefined;
  const lost = [
    // Unprepared, a request would go out without its values and credentials, even one that is skipped as unsafe.
    ...(after.some(runsPrepare) ? [] : before.filter(runsPrepare)),
    ...(after.some(runsJudge) || meansToDropChecks(before, after) ? [] : before.filter(runsJudge)),
  ];
  const scripts = [...withoutCopies(after, lost), ...lost];
  if (stepOf({ event: scripts })) return scripts;
  return scripts.map((event) => (runsPrepare(event) ? withFirstLine(event, writeManifest(step)) : event));
}

/** A rule that brings checks of its own, or no code at all, is no attempt to add a script beside waybill's checks. */
function meansToDropChecks(before: ScriptEvent[], after: ScriptEvent[]): boolean {
  const added = withoutCopies(after, before).filter((event) => scriptText(event).trim() !== '');
  return added.length === 0 || added.some((event) => event.listen === 'test' && holdsCheck(event));
}

function withoutCopies(events: ScriptEvent[], of: ScriptEvent[]): ScriptEvent[] {
  const texts = new Set(of.map(scriptText));
  return events.filter((event) => !texts.has(scriptText(event)));
}

function withFirstLine(event: ScriptEvent, line: string): ScriptEvent {
  return { ...event, script: { ...event.script, exec: [line, ...scriptText(event).split('\n')] } };
}
