// A spot is one place in a value, with the schemas that each spec gives it. Recursive schemas make them a finite graph.
import { type Json, cached } from '../../../core/index.js';
import {
  type Direction,
  type Located,
  type Schema,
  type Schemas,
  below,
  memberSchemas,
  pointerOf,
} from '../../../schema/index.js';
import { mapSides } from '../../difference.js';
import { type Part, allowsAll, branchPart, composed, memberPart, rootPart, spellOut } from '../../schemas/index.js';
import type { Sides } from '../../types.js';
import { alternativesFor } from './narrow.js';

export interface Root {
  schema?: Schema;
  pointer: string;
}

/** The fields of a map, whatever their names. */
const OTHERS = Symbol('other fields');
/** The names of the fields, as `propertyNames` judges them. */
export const NAMES = Symbol('field names');
export type Member = string | number | typeof OTHERS | typeof NAMES;

/** For each schema that a spot starts from, its alternatives. Each of those is a list of parts that apply together. */
type Choices = Part[][][];

const OPEN: Schema = {};

export class Spots {
  private readonly ids = new Map<Schema, number>();
  private readonly known = new Map<string, Spot>();

  constructor(readonly schemas: Sides<Schemas>) {}

  at(roots: Sides<Root[]>): Spot {
    return this.of(mapSides(roots, (some) => some.map(({ schema = OPEN, pointer }) => rootPart(schema, '', pointer))));
  }

  of(roots: Sides<Part[]>): Spot {
    const idOf = (part: Part): string => `${cached(this.ids, part.schema, () => this.ids.size)}${pointerOf(part)}`;
    const distinct = mapSides(roots, (parts) => new Map(parts.map((part) => [idOf(part), part])));
    const key = JSON.stringify(mapSides(distinct, (parts) => [...parts.keys()].sort()));
    return cached(this.known, key, () => {
      const choices = mapSides(distinct, (parts, side) => choicesOf([...parts.values()], this.schemas[side]));
      return new Spot(choices, this);
    });
  }
}

/** What an `if` or a `dependentSchemas` brings in is taken to apply. */
function choicesOf(roots: Part[], schemas: Schemas): Choices {
  const all = new Map(roots.map((root) => [root.schema, root]));
  const choices: Choices = [];
  const extend = (root: Part): void => {
    const alternatives = spellOut([root], schemas)?.map(({ parts }) => parts) ?? [composed([root], [], schemas)];
    choices.push(alternatives);
    for (const outcome of [...new Set(alternatives.flat())].flatMap(outcomesOf)) {
      if (all.has(outcome.schema)) continue;
      all.set(outcome.schema, outcome);
      extend(outcome);
    }
  };
  roots.forEach(extend);
  return choices;
}

function outcomesOf(part: Part): Part[] {
  const { schema } = part;
  return [
    ...(['then', 'else'] as const).flatMap((key) => (schema[key] ? [branchPart(part, schema[key], key)] : [])),
    ...Object.entries(schema.dependentSchemas ?? {}).map(([name, one]) =>
      branchPart(part, one, 'dependentSchemas', name),
    ),
  ];
}

export class Spot {
  readonly parts: Sides<Part[]>;
  readonly pointers: Sides<Set<string | undefined>>;
  private readonly members = new Map<Member, Spot>();
  private knownKeys?: Member[];

  constructor(
    private readonly choices: Sides<Choices>,
    private readonly spots: Spots,
  ) {
    this.parts = mapSides(choices, (some) => [...new Set(some.flat(2))]);
    this.pointers = mapSides(this.parts, (parts) => new Set(parts.map(pointerOf)));
  }

  /** The members of which either spec says something. */
  get keys(): Member[] {
    this.knownKeys ??= [
      ...new Set([...this.parts.before, ...this.parts.after].flatMap(({ schema }) => keysOf(schema))),
    ];
    return this.knownKeys;
  }

  /** Whether the old spec gives a schema to this member. */
  declares(key: Member): boolean {
    return this.parts.before.some((part) => schemasOf(part, key).length > 0);
  }

  member(key: Member): Spot {
    return cached(this.members, key, () => {
      const given = mapSides(this.parts, (parts) =>
        parts.flatMap((part) => schemasOf(part, key).map((one) => memberPart(part, one, ''))),
      );
      const isOpen = mapSides(given, (parts) => parts.every(({ schema }) => allowsAll(schema)));
      if (isOpen.before === isOpen.after) return this.spots.of(given);
      // Where one spec says nothing of a member, a change has the pointer of the member's holder in that spec.
      const holders = mapSides(this.pointers, (pointers) => [...pointers].map((one) => rootPart(OPEN, '', one ?? '#')));
      return this.spots.of(mapSides(given, (parts, side) => (isOpen[side] ? [...parts, ...holders[side]] : parts)));
    });
  }

  /** Without the old spec's alternatives that the value is not. */
  holding(value: Json, direction: Direction): Spot {
    const { before, after } = this.choices;
    // A single value of a parameter is also a list of one.
    const asItem = typeof value !== 'object' && this.keys.includes(0) ? this.member(0).choices.after : [];
    if (asItem.length === 0 && before.every((alternatives) => alternatives.length < 2)) return this;
    const narrowed = before.map((some) => alternativesFor(value, some, this.spots.schemas.before, direction));
    return new Spot({ before: narrowed, after: [...after, ...asItem] }, this.spots);
  }
}

function keysOf(schema: Schema): Member[] {
  const { properties = {}, required = [], prefixItems = [] } = schema;
  const hasItems = schema.items ?? schema.contains ?? schema.unevaluatedItems;
  const hasOthers = schema.patternProperties ?? (schema.additionalProperties || schema.unevaluatedProperties);
  const keys: Member[] = [...Object.keys(properties), ...required, ...prefixItems.keys()];
  if (hasItems) keys.push(prefixItems.length);
  if (hasOthers) keys.push(OTHERS);
  if (schema.propertyNames) keys.push(NAMES);
  return keys;
}

function schemasOf(part: Part, key: Member): Located[] {
  const { schema } = part;
  const under = (
    keyword: 'propertyNames' | 'contains' | 'additionalProperties' | `unevaluated${'Items' | 'Properties'}`,
  ): Located[] => (schema[keyword] ? [below(part, schema[keyword], keyword)] : []);
  if (key === NAMES) return under('propertyNames');
  if (key === OTHERS) {
    const patterns = Object.entries(schema.patternProperties ?? {});
    const matched = patterns.map(([pattern, one]) => below(part, one, 'patternProperties', pattern));
    return [...matched, ...under('additionalProperties'), ...under('unevaluatedProperties')];
  }
  const declared = memberSchemas(part, key);
  if (typeof key === 'string') return declared.length > 0 ? declared : under('unevaluatedProperties');
  return [...(declared.length > 0 ? declared : under('unevaluatedItems')), ...under('contains')];
}
