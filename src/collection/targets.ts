// Applies `target` rules so that a script of the user's is added to waybill's own, and does not push them out.
import { type Diagnostic, cached } from '../core/index.js';
import { type TargetRule, targetApplier } from '../overrides/index.js';
import { holdsCheck } from './handwritten/index.js';
import { isBuilt, manifestOf, stepOf, withManifest } from './manifest.js';
import { lacksJudge, runsJudge, runsPrepare, unjudgedWarnings } from './own-scripts.js';
import type { Collection, Item, ScriptEvent } from './types.js';
import { scriptText } from './walk.js';

/**
 * A rule may change any name, id or position. So between rules each holder points to itself by this key, which no path
 * can select. The copy that a rule makes of a holder then points to what it was.
 */
const ORIGINAL = Symbol('original');

/** A collection, a folder or a request. */
type Holder = Pick<Item, 'event' | 'item'> & { [ORIGINAL]?: Holder };

/** A path needs to match in only one of the collections. */
export function withTargets(
  collections: Collection[],
  rules: TargetRule[],
): { edited: Collection[]; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  if (rules.length === 0) return { edited: collections, warnings };
  const applyTarget = targetApplier();
  // The manifest stands in the shared script, which grows with the collection.
  const builtByScripts = new Map<Collection['event'], boolean>();
  let edited = collections.map((collection) => settle(collection, []));
  for (const rule of rules) {
    const unjudged: Item[] = [];
    edited = applyTarget(edited, rule).map((applied) => {
      const suspects: Item[] = [];
      const collection = settle(applied, suspects);
      const built = cached(builtByScripts, collection.event, () => isBuilt(collection));
      unjudged.push(...suspects.filter((item) => item !== collection && lacksJudge(item, built)));
      return collection;
    });
    const hint = "To add a script and keep waybill's, set $.event[2].";
    warnings.push(...unjudgedWarnings(unjudged, rule.placeOf('target'), hint));
  }
  return { edited: edited.map(unmarked), warnings };
}

/**
 * Restores the scripts of each holder that a rule has changed or added, and marks it for the next rule. `suspects`
 * collects the requests among them that may have lost waybill's checks.
 */
function settle<T extends Holder>(edited: T, suspects: Item[]): T {
  const original = edited[ORIGINAL];
  if (original === edited) return edited;
  const holder = { ...edited };
  holder[ORIGINAL] = holder;
  const scripts = original && restoredScripts(original, holder);
  if (scripts) holder.event = scripts;
  if (holder.item) holder.item = holder.item.map((child) => settle(child, suspects));
  else if (!original || original.event?.some(runsJudge)) suspects.push(holder);
  return holder;
}

function unmarked<T extends Holder>(marked: T): T {
  const holder = { ...marked };
  delete holder[ORIGINAL];
  if (holder.item) holder.item = holder.item.map(unmarked);
  return holder;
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
  // The scripts of the overrides need waybill's to have run, and a rule that sets `$.event[2]` must not push one out.
  const added = before.filter((event) => manifestOf(event)?.part === 'script');
  const scripts = [...withoutCopies(after, [...lost, ...added]), ...lost, ...added];
  if (stepOf({ event: scripts })) return scripts;
  return scripts.map((event) => (runsPrepare(event) ? withManifest(event, step) : event));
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
