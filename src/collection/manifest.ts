// How the manifest travels in a collection. Postman's API drops unknown fields and renews ids, people rewrite
// descriptions, and variables are copied for every script. So it is JSON in a comment, which formatters leave alone.
import { InputError, type Place, isObject, shortDigest, tryParseJson } from '../core/index.js';
import { type CodeManifest, MANIFEST_VERSION, type Manifest, type StepManifest } from '../model/index.js';
import type { Collection, Item, ScriptEvent } from './types.js';
import { requestsOf, scriptText } from './walk.js';

/** Text from a spec never starts a line of a script, so it cannot pass for a manifest. */
const MANIFEST = /^[ \t]*\/\*! waybill-manifest (.*?)\*\//ms;

/** Follows the shared code, so that code which a user has added after it can be told from it. */
export const END_OF_CODE = '/*! waybill-end */';

export function writeManifest(manifest: Manifest): string {
  const json = JSON.stringify({ version: MANIFEST_VERSION, ...manifest });
  return `/*! waybill-manifest ${json.replaceAll('*/', '*\\/')} */`;
}

export function withManifest(event: ScriptEvent, manifest: Manifest): ScriptEvent {
  return { ...event, script: { ...event.script, exec: [writeManifest(manifest), ...scriptText(event).split('\n')] } };
}

/** Undefined for a script that waybill did not write. */
export function manifestOf(event: ScriptEvent, place?: () => Place): Manifest | undefined {
  const json = MANIFEST.exec(scriptText(event))?.[1];
  if (json === undefined) return undefined;
  const manifest = tryParseJson(json);
  if (isObject(manifest) && manifest.version === MANIFEST_VERSION) return manifest as unknown as Manifest;
  const isNewer = isObject(manifest) && Number(manifest.version) > MANIFEST_VERSION;
  throw new InputError({
    code: 'invalid-collection',
    message: isNewer
      ? 'A newer waybill built this collection.'
      : 'The waybill-manifest comment of a script is damaged.',
    place: place?.(),
    hint: isNewer ? 'Upgrade waybill, or build the collection again.' : 'Undo the edit, or build the collection again.',
  });
}

/** The step that a request was made from. Undefined for a hand-written request. */
export function stepOf({ event = [] }: Pick<Item, 'event'>): StepManifest | undefined {
  const scripts = event.filter(({ listen }) => listen === 'prerequest');
  return scripts.map((script) => manifestOf(script)).find((manifest) => manifest?.part === 'step');
}

/** Changes what the manifest says of a step, in place. */
export function amendStep({ event = [] }: Pick<Item, 'event'>, change: Partial<StepManifest>): void {
  for (const one of event) {
    const manifest = manifestOf(one);
    if (manifest?.part !== 'step') continue;
    const text = scriptText(one).replace(MANIFEST, () => writeManifest({ ...manifest, ...change }));
    one.script = { ...one.script, exec: text.split('\n') };
  }
}

/** What the build of a collection noted. Undefined for a hand-written one, also if waybill has added steps to it. */
export function buildOf({ event = [] }: Pick<Collection, 'event'>): CodeManifest['built'] {
  return event.map((script) => manifestOf(script)).find((manifest) => manifest?.part === 'code')?.built;
}

export function isBuilt(collection: Pick<Collection, 'event'>): boolean {
  return buildOf(collection) !== undefined;
}

/** Where a top-level folder stands in a run, if all of its steps agree. Its name does not matter. */
export function sectionOf(folder: Item): StepManifest['section'] {
  const steps = requestsOf(folder).flatMap(({ item }) => stepOf(item) ?? []);
  const sections = new Set(steps.map(({ section }) => section));
  return sections.size === 1 ? [...sections][0] : undefined;
}

/** Whether a script does nothing but define the global, so that it needs to run only once in a sandbox. */
export function isSharedCode(event: ScriptEvent): boolean {
  const text = scriptText(event).trim();
  const isAlone = text.search(MANIFEST) === 0 && text.endsWith(END_OF_CODE);
  return isAlone && event.listen === 'prerequest' && manifestOf(event)?.part === 'code';
}

/** Of a script without its manifest. It is the same if the lines were indented anew. */
export function scriptDigest(event: ScriptEvent): string {
  const lines = scriptText(event).replace(MANIFEST, '').split('\n');
  return shortDigest(lines.flatMap((line) => line.trim() || []).join('\n'));
}
