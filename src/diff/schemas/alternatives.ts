// Spells a schema out as alternatives, each a plain list of the schemas that apply together.
import { cached } from '../../core/index.js';
import { type Schema, type Schemas, compositionOf, nameOf, own, pinnedTags } from '../../schema/index.js';
import { ANYTHING, type Part, branchPart, enclosingParts, referredPart, within } from './part.js';

/** Choices multiply: ten `oneOf` of two in one `allOf` make 1,024 alternatives. */
export const MAX_ALTERNATIVES = 2000;

/** One of the branches of a `oneOf`, an `anyOf` or a discriminator. */
export interface Branch {
  part: Part;
  choice: Choice;
  /** The schema that says which tags name it, unless it says so itself. */
  tag?: Part;
}

interface Choice {
  /** A value that fits a second branch is invalid. */
  isExclusive: boolean;
  /** If the branches extend a schema that can stand alone: the field that holds their tag. */
  subtypeField?: string;
  branches: Branch[];
}

export interface Alternative {
  parts: Part[];
  /** The branches that were taken. */
  branches: Branch[];
}

/** Undefined if there are more than `MAX_ALTERNATIVES`. */
export function spellOut(roots: Part[], schemas: Schemas): Alternative[] | undefined {
  const found: Alternative[] = [];

  /** `tagged` are the fields whose subtype is chosen. A parent and its child may each have a discriminator for one. */
  function extend({ parts, branches }: Alternative, added: Part[], open: Choice[], tagged: string[]): void {
    const more = composed(added, parts, schemas);
    const all = [...parts, ...more];
    const choices = [...open, ...more.flatMap((part) => choicesOf(part, schemas))];
    const [choice, ...later] = choices.filter(({ subtypeField: field }) => !field || !tagged.includes(field));
    if (!choice) return void found.push({ parts: all, branches });

    const nowTagged = choice.subtypeField ? [...tagged, choice.subtypeField] : tagged;
    if (choice.subtypeField) extend({ parts: all, branches }, [], later, nowTagged);
    for (const branch of choice.branches) {
      if (found.length > MAX_ALTERNATIVES) return;
      const taken = { parts: all, branches: [...branches, branch] };
      extend(taken, branch.tag ? [branch.part, branch.tag] : [branch.part], later, nowTagged);
    }
  }

  extend({ parts: [], branches: [] }, roots, [], []);
  return found.length > MAX_ALTERNATIVES ? undefined : found;
}

/** The roots and all that their `$ref` and `allOf` bring in, outermost first, without what is `known`. */
export function composed(roots: Part[], known: Part[], schemas: Schemas): Part[] {
  const seen = new Set(known.map(({ schema }) => schema));
  const parts: Part[] = [];
  function add(part: Part): void {
    const { schema } = part;
    if (seen.has(schema)) return;
    seen.add(schema);
    parts.push(part);
    if (schema.$ref !== undefined) add(referredPart(part, schema.$ref, schemas));
    schema.allOf?.forEach((member, index) => add(branchPart(part, member, 'allOf', index)));
  }
  roots.forEach(add);
  return parts;
}

function choicesOf(part: Part, schemas: Schemas): Choice[] {
  const { oneOf, anyOf, discriminator } = part.schema;
  if (!oneOf && !anyOf) return discriminator ? subtypesOf(part, discriminator, schemas) : [];
  const way = [...enclosingParts(part)];
  const nearest = way.find(({ schema }) => schema.discriminator)?.schema.discriminator;

  return (['oneOf', 'anyOf'] as const).flatMap((keyword) => {
    const members = part.schema[keyword] ?? [];
    // A child may extend a parent that lists it as a branch. If the way leads through that child, it is the choice.
    const isMade = members.some(({ $ref }) => $ref !== undefined && way.some(({ ref }) => ref === $ref));
    if (members.length === 0 || isMade) return [];
    const choice: Choice = { isExclusive: keyword === 'oneOf' && !nearest, branches: [] };
    // A schema or null is one value to its reader. A reference has a name of its own.
    const isSeveral = members.filter(({ type }) => type !== 'null').length > 1;
    const labelOf = ({ $ref, title }: Schema, index: number): string | undefined =>
      isSeveral && $ref === undefined ? (title ?? `alternative ${index + 1}`) : undefined;
    choice.branches = members.map((member, index) => ({
      part: within(branchPart(part, member, keyword, index), labelOf(member, index)),
      choice,
      tag: nearest && tagPart(part, member, member.$ref, nearest, schemas),
    }));
    return choice;
  });
}

type Discriminator = NonNullable<Schema['discriminator']>;

const subtypesByWay = new WeakMap<Discriminator, Map<string, string[]>>();

/** The schemas that a parent's discriminator may name. On the way through a child, those are that child's own children. */
function subtypesOf(part: Part, discriminator: Discriminator, schemas: Schemas): Choice[] {
  const way = [...enclosingParts(part)].flatMap(({ ref }) => ref ?? []);
  const known = cached(subtypesByWay, discriminator, () => new Map<string, string[]>());
  const subtypes = cached(known, way.join(' '), () => {
    const targets = new Set(Object.values(discriminator.mapping));
    const passed = way.slice(1).filter((ref) => targets.has(ref));
    const extendsAll = (target: string): boolean => {
      const { refs } = compositionOf(own(schemas, target) ?? ANYTHING, schemas);
      return passed.every((ref) => refs.includes(ref));
    };
    return [...targets].filter((target) => !way.includes(target) && extendsAll(target));
  });
  const choice: Choice = { isExclusive: false, subtypeField: discriminator.propertyName, branches: [] };
  choice.branches = subtypes.map((target) => {
    const subtype = referredPart(part, target, schemas);
    return { part: subtype, choice, tag: tagPart(part, subtype.schema, target, discriminator, schemas) };
  });
  return subtypes.length > 0 ? [choice] : [];
}

const tagSchemas = new WeakMap<Discriminator, Map<Schema, Schema | null>>();

/** What a discriminator implies for one branch, as a schema: its field holds one of the tags that name the branch. */
function tagPart(
  holder: Part,
  branch: Schema,
  ref: string | undefined,
  discriminator: Discriminator,
  schemas: Schemas,
): Part | undefined {
  const name = ref && nameOf(ref);
  const known = cached(tagSchemas, discriminator, () => new Map<Schema, Schema | null>());
  const schema = cached(known, branch, () => {
    if (pinnedTags(branch, discriminator, schemas)?.length === 1) return null;
    const entries = Object.entries(discriminator.mapping);
    // Outermost first, so that a branch takes its parent's tags only if it has none of its own.
    const named = compositionOf(branch, schemas).parts.map((part) =>
      entries.filter(([, target]) => own(schemas, target) === part).map(([tag]) => tag),
    );
    const tags = named.find((some) => some.length > 0);
    return tags ? { properties: { [discriminator.propertyName]: { enum: tags } } } : null;
  });
  return schema ? within(branchPart(holder, schema, 'discriminator'), name) : undefined;
}

export function isSubtype({ branches }: Alternative): boolean {
  return branches.at(-1)?.choice.subtypeField !== undefined;
}
