import { digest } from '../../collection/index.js';
import { type Json, toText } from '../../core/index.js';
import { isDistinctive } from '../../secrets/index.js';
import { isLiteral, isSecretVariable, secretsOfVariable } from './secrets.js';
import { MAX_DESCRIPTION } from './shape.js';
import { type Change, type Pending, actionOf } from './types.js';
import { type Workspace, create, fetchOne, findNamed, update } from './workspace.js';

/** In a description, the fingerprint of the value that was last published. By it a teammate's edit is told from ours. */
const MARK = / ?\(waybill [\da-f]{8}\)$/;

export interface Value {
  key: string;
  value?: string;
  type?: string;
  enabled?: boolean;
  description?: string;
  /** A reference to a vault. */
  source?: object;
}

interface Environment {
  values?: Value[];
}

/** The variables as they may be shared. One that is a secret, or holds one, is empty. */
export function toValues(variables: Record<string, Json>, marked: string[], known: string[]): Value[] {
  const distinctive = known.filter(isDistinctive);
  return Object.entries(variables).map(([key, given]) => {
    const text = toText(given ?? '');
    const isMarked = marked.includes(key);
    const isWithheld =
      secretsOfVariable(key, given, isMarked).length > 0 || distinctive.some((secret) => text.includes(secret));
    const type = isWithheld || isMarked || isSecretVariable(key) ? 'secret' : 'default';
    return { key, value: isWithheld && isLiteral(text) ? '' : text, type, enabled: true };
  });
}

export async function planEnvironment(workspace: Workspace, name: string, ours: Value[]): Promise<Pending> {
  const listed = await findNamed(workspace, 'environment', name);
  const read = async (): Promise<Value[]> =>
    (listed && (await fetchOne<Environment>(workspace, 'environment', listed.id)).values) ?? [];
  const { changes } = merge(ours, await read());

  async function write(): Promise<{ uid: string } | void> {
    // Read again: the collection's update may have taken minutes, and this one replaces every value.
    const content = { name, values: merge(ours, await read()).values };
    if (!listed) return { uid: (await create(workspace, 'environment', name, content)).uid };
    const isApplied = (now: Environment): boolean =>
      actionOf(now, merge(ours, now.values ?? []).changes) === 'unchanged';
    await update(workspace, { kind: 'environment', id: listed.id, content, isApplied });
  }
  return { kind: 'environment', name, action: actionOf(listed, changes), changes, uid: listed?.uid, write };
}

/** Nothing is ever removed: a variable that we do not have may be a teammate's. */
function merge(ours: Value[], live: Value[]): { values: Value[]; changes: Change[] } {
  const values = live.map((value) => (value.source ? value : { ...value, value: toText(value.value ?? '') }));
  const changes: Change[] = [];
  for (const mine of ours) {
    const { key, value = '', type } = mine;
    const theirs =
      values.findLast((one) => one.key === key && one.enabled !== false) ?? values.find((one) => one.key === key);
    if (!theirs) {
      values.push({ ...mine, ...(value !== '' && { description: markOf(value) }) });
      changes.push({ type: 'added', what: type === 'secret' && value === '' ? `${key} (secret, left empty)` : key });
    } else if (theirs.source) continue;
    else if (value === '' || value === theirs.value) {
      if (type !== 'secret' || theirs.type === 'secret') continue;
      theirs.type = type;
      // What we published before it was known as a secret is taken back.
      if (theirs.description?.endsWith(markOf(theirs.value ?? ''))) {
        Object.assign(theirs, { value, description: theirs.description.replace(MARK, '') });
      }
      changes.push({ type: 'changed', what: `${key} (now a secret)` });
    } else if (theirs.description?.endsWith(markOf(value)) || (theirs.type === 'secret' && theirs.value)) {
      changes.push({ type: 'kept', what: `${key} (set in Postman)` });
    } else {
      const description = `${theirs.description?.replace(MARK, '') ?? ''} ${markOf(value)}`.trim();
      Object.assign(theirs, { value }, description.length <= MAX_DESCRIPTION && { description });
      changes.push({ type: 'changed', what: key });
    }
  }
  return { values, changes };
}

function markOf(value: string): string {
  return `(waybill ${digest(value).slice(0, 8)})`;
}
