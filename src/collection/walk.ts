import type { HttpStep, ProbeKind, Step } from '../model/index.js';
import { type Note, STATE_VARIABLE } from '../runtime/index.js';
import { unquote } from './literal.js';
import type { Collection, Item, ScriptEvent, Url } from './types.js';

export const SCHEMA_URL = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';

/** The first and the last line of the script that defines the global `waybill`. */
export const SHARED_HEADING =
  "// Made by waybill: the code and the schemas behind each request's scripts. Build again to change them.";
export const SHARED_ENDING = '// End of what waybill made.';

/** The first line of the test script that judges hand-written requests. */
export const OBSERVE_HEADING = '// Made by waybill: judges each request of this collection, and its reply.';

export const INVARIANTS_HEADING = '// Made by waybill: what every reply must obey.';

/** A folder's variable: it runs alone, after the other folders. */
export const LAST_VARIABLE = 'waybill.last';

export function scriptText({ script }: ScriptEvent): string {
  return [script?.exec ?? []].flat().join('\n');
}

/** Whether waybill made the whole collection, as opposed to adding steps to a hand-written one. */
export function isBuilt({ variable, event }: Collection): boolean {
  const hasState = variable?.some(({ key }) => key === STATE_VARIABLE) ?? false;
  return hasState && (event?.some((one) => scriptText(one).includes(SHARED_HEADING)) ?? false);
}

/** Whether a script does nothing but define the global, so that it needs to run only once in a sandbox. */
export function isSharedCode(event: ScriptEvent): boolean {
  const text = scriptText(event).trimEnd();
  return event.listen === 'prerequest' && text.startsWith(SHARED_HEADING) && text.endsWith(SHARED_ENDING);
}

/** Whether a collection's script is one of waybill's, and so is meant for every request in it. */
export function isOwnScript(event: ScriptEvent): boolean {
  return [SHARED_HEADING, OBSERVE_HEADING, INVARIANTS_HEADING].some((heading) => scriptText(event).startsWith(heading));
}

export function isLastFolder({ variable }: Item): boolean {
  return variable?.some(({ key }) => key === LAST_VARIABLE) ?? false;
}

/** Every request in run order, with the names of the folders above it. */
export function requestsOf(parent: { item?: Item[] }, folders: string[] = []): { item: Item; folders: string[] }[] {
  return (parent.item ?? []).flatMap((item) =>
    item.item ? requestsOf(item, [...folders, item.name ?? '']) : [{ item, folders }],
  );
}

export interface StepFacts extends Pick<HttpStep, 'key' | 'role' | 'probe'>, Pick<Note, 'operation'> {
  /** It gives a result only if it finds something to do. */
  mayIdle?: boolean;
}

/** The step that a request was made from, read from its script. Undefined for a hand-written request. */
export function stepOf(item: Item): StepFacts | undefined {
  const text = (item.event ?? [])
    .filter(({ listen }) => listen === 'prerequest')
    .map(scriptText)
    .join('\n');
  const options = /^waybill\.prepare\(pm, \{$.*?^\}\);/ms.exec(text)?.[0] ?? '';
  const field = (name: string): string | undefined => {
    const written = new RegExp(String.raw`^  ${name}: ('(?:[^'\\]|\\['"\\bfnrt]|\\u[\da-f]{4})*'),$`, 'm').exec(
      options,
    );
    return written?.[1] && unquote(written[1]);
  };
  const [key, role = 'test', probe, operation, id] = ['key', 'role', 'probe', 'operation', 'operationId'].map(field);
  if (key === undefined) return undefined;
  return {
    key,
    role: role as Step['role'],
    ...(probe && { probe: probe as ProbeKind }),
    ...(operation && { operation: { key: operation, ...(id && { id }) } }),
    ...(options.includes("otherwise: 'idle'") && { mayIdle: true }),
  };
}

/** What stands before the path of a URL in parts. */
export function originOf({ protocol, host = [], port }: Url): string {
  return `${protocol ? `${protocol}://` : ''}${[host].flat().join('.')}${port ? `:${port}` : ''}`;
}
