// The place of a field, as the file writes it: a JSONPath with `[*]` for the items of a list and `.*` for a map's values.
import { toJsonPath } from '../../../core/index.js';
import type { Outline, OutlineField } from '../../../model/index.js';
import { MASK } from '../../../secrets/index.js';

export const ITEMS = '[*]';
export const VALUES = '.*';

export type PathStep = typeof ITEMS | typeof VALUES | { name: string };

const STEP = /\[\*\]|\.\*|\.([A-Za-z_]\w*)|\['((?:[^'\\]|\\.)*)'\]/gs;

/** Undefined for text that is no such path. */
export function stepsOf(path: string): PathStep[] | undefined {
  if (path === '$' || path.replace(STEP, '') !== '$' || !path.startsWith('$')) return undefined;
  return Array.from(path.matchAll(STEP), ([step, plain, quoted]): PathStep => {
    const name = plain ?? quoted?.replace(/\\(.)/gs, '$1');
    return name === undefined ? (step as typeof ITEMS | typeof VALUES) : { name };
  });
}

export function pathOf(steps: PathStep[]): string {
  return `$${steps.map((step) => (typeof step === 'string' ? step : toJsonPath([step.name]).slice(1))).join('')}`;
}

export interface OutlinePlace extends Pick<OutlineField, 'came' | 'isDeclared'> {
  steps: PathStep[];
}

/** Each field and each map of an outline, outer ones first. `enters` may leave one out, with all that is in it. */
export function* placesIn(
  { fields = [], values, items }: Outline,
  enters: (place: OutlinePlace) => boolean,
  above: PathStep[] = [],
): Iterable<OutlinePlace> {
  if (items) yield* placesIn(items, enters, [...above, ITEMS]);
  const named = fields.filter(({ name }) => !name.includes(MASK));
  for (const member of [...named, ...(values ? [values] : [])] as (Omit<OutlineField, 'name'> & { name?: string })[]) {
    const steps: PathStep[] = [...above, member.name === undefined ? VALUES : { name: member.name }];
    const place = { steps, came: member.came, isDeclared: member.isDeclared };
    if (!enters(place)) continue;
    yield place;
    yield* placesIn(member, enters, steps);
  }
}

export type Presence = Pick<OutlineField, 'came' | 'pointer'>;

/** Undefined if the reply says nothing about the field: its parent is absent, null or an empty list. */
export function presenceOf(place: Outline, [step, ...rest]: PathStep[], isRoot = true): Presence | undefined {
  if (step === undefined) return undefined;
  if (step === VALUES && rest.length === 0) return presenceOfEntries(place, isRoot);
  if (step === VALUES) return place.values && presenceOf(place.values, rest, false);
  if (step === ITEMS && place.isNothing) return undefined;
  if (step === ITEMS && place.items) return presenceOf(place.items, rest, false);

  const field = step === ITEMS ? undefined : place.fields?.find(({ name }) => name === step.name);
  if (field) return rest.length === 0 ? field : presenceOf(field, rest, false);
  const [missing, ...within] = [step, ...rest].filter((one) => typeof one !== 'string');
  return missing && within.length === 0 && rulesOut(place, missing.name, isRoot) ? { came: 'never' } : undefined;
}

function presenceOfEntries({ values, fields, otherKeys, isOpen }: Outline, isRoot: boolean): Presence | undefined {
  if (values) return values;
  if (isOpen || otherKeys || fields?.some(({ came }) => came !== 'never')) return undefined;
  return fields || isRoot ? { came: 'never' } : undefined;
}

/** Whether something stood at a place, and shows that the field is not there. */
function rulesOut(
  { fields, otherKeys = [], isOpen, items, hasScalar, isNothing }: Outline,
  name: string,
  isRoot: boolean,
): boolean {
  const keys = [...otherKeys, ...(fields ?? []).map((field) => field.name)];
  if (isOpen || otherKeys.includes(name) || keys.some((key) => key.includes(MASK))) return false;
  // Some languages write an empty object as `[]`. A whole body must not be taken for that.
  const hasList = items !== undefined && (isRoot || Object.values(items).some(Boolean));
  return fields !== undefined || hasScalar === true || isNothing === true || hasList;
}
