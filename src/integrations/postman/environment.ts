import { type Json, digestOf, toText } from '../../core/index.js';
import { findSecrets, isDistinctive, partsOf } from '../../secrets/index.js';
import { isLiteral, isSecretVariable, secretsOfVariable } from './secrets.js';
import { MAX_DESCRIPTION } from './shape.js';
import { type Change, type PendingWrite, actionFor } from './types.js';
import { type Workspace, createResource, fetchResource, findNamed, updateResource } from './workspace.js';

/** Ends a variable's description: a hash of the value that was last published. It tells a teammate's edit from ours. */
const FINGERPRINT = / ?\(waybill [\da-f]{8}\)$/;

export interface EnvironmentValue {
  key: string;
  value?: string;
  type?: string;
  enabled?: boolean;
  description?: string;
  /** A reference to a vault. */
  source?: object;
}

interface Environment {
  values?: EnvironmentValue[];
}

/** The variables as they are uploaded. One that is a secret, or contains one of the `known` secrets, is left empty. */
export function toValues(variables: Record<string, Json>, marked: string[], known: string[]): EnvironmentValue[] {
  const distinctive = known.flatMap(partsOf).filter(isDistinctive);
  return Object.entries(variables).map(([key, given]) => {
    const text = toText(given ?? '');
    const isMarked = marked.includes(key);
    const isWithheld = secretsOfVariable(key, given, isMarked).length > 0 || findSecrets(text, distinctive).length > 0;
    const type = isWithheld || isMarked || isSecretVariable(key) ? 'secret' : 'default';
    return { key, value: isWithheld && isLiteral(text) ? '' : text, type, enabled: true };
  });
}

export async function planEnvironment(
  workspace: Workspace,
  name: string,
  ours: EnvironmentValue[],
): Promise<PendingWrite> {
  const listed = await findNamed(workspace, 'environment', name);
  const read = async (): Promise<EnvironmentValue[]> =>
    (listed && (await fetchResource<Environment>(workspace, 'environment', listed.id)).values) ?? [];
  const { changes } = merge(ours, await read());

  async function write(): Promise<{ uid: string } | void> {
    // Read again: the collection's update may have taken minutes, and this one replaces every value.
    const content = { name, values: merge(ours, await read()).values };
    if (!listed) return { uid: (await createResource(workspace, 'environment', name, content)).uid };
    const isApplied = (now: Environment): boolean =>
      actionFor(now, merge(ours, now.values ?? []).changes) === 'unchanged';
    await updateResource(workspace, { kind: 'environment', id: listed.id, content, isApplied });
  }
  return { kind: 'environment', name, action: actionFor(listed, changes), changes, uid: listed?.uid, write };
}

/** Nothing is ever removed: a variable that we do not have may be a teammate's. */
function merge(ours: EnvironmentValue[], live: EnvironmentValue[]): { values: EnvironmentValue[]; changes: Change[] } {
  const values = live.map((value) => (value.source ? value : { ...value, value: toText(value.value ?? '') }));
  const changes: Change[] = [];
  for (const mine of ours) {
    const { key, value = '', type } = mine;
    const theirs =
      values.findLast((one) => one.key === key && one.enabled !== false) ?? values.find((one) => one.key === key);
    if (theirs) {
      const change = reconcile(theirs, mine);
      if (change) changes.push(change);
    } else {
      values.push({ ...mine, ...(value !== '' && { description: fingerprintOf(value) }) });
      changes.push({ type: 'added', what: type === 'secret' && value === '' ? `${key} (secret, left empty)` : key });
    }
  }
  return { values, changes };
}

/** Updates the live variable `theirs` in place, unless a teammate's value must stay. */
function reconcile(theirs: EnvironmentValue, { key, value = '', type }: EnvironmentValue): Change | undefined {
  if (theirs.source) return undefined;
  const wasPublished = (text = ''): boolean => theirs.description?.endsWith(fingerprintOf(text)) ?? false;
  const ownWords = theirs.description?.replace(FINGERPRINT, '') ?? '';
  if (value === '' || value === theirs.value) {
    if (type !== 'secret' || theirs.type === 'secret') return undefined;
    theirs.type = type;
    // A value that we published before it was known to be a secret is taken back.
    if (wasPublished(theirs.value)) Object.assign(theirs, { value, description: ownWords });
    return { type: 'changed', what: `${key} (now a secret)` };
  }
  if (wasPublished(value) || (theirs.type === 'secret' && theirs.value)) {
    return { type: 'kept', what: `${key} (set in Postman)` };
  }
  theirs.value = value;
  const description = `${ownWords} ${fingerprintOf(value)}`.trim();
  if (description.length <= MAX_DESCRIPTION) theirs.description = description;
  return { type: 'changed', what: key };
}

function fingerprintOf(value: string): string {
  return `(waybill ${digestOf(value).slice(0, 8)})`;
}
