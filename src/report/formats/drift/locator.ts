// Finds the schemas of a spec that describe one place of a reply.
import { type Json, type Keys, appendPointer, isObject, valueAt } from '../../../core/index.js';
import type { Media } from '../../../openapi/index.js';
import {
  type Located,
  type Schema,
  type Schemas,
  below,
  createJudge,
  memberSchemas,
  membersOf,
  own,
  pointerOf,
  pointerOfKey,
} from '../../../schema/index.js';

export interface SchemaMatch {
  at: Located;
  /** False if it applies only in some branch of a `oneOf`, `anyOf`, `if` or discriminator. */
  isCertain: boolean;
}

/** The schema of a body, at the place where the reply names it. */
export function bodySchemaOf({ schema, pointer }: Media, schemas: Schemas): Located | undefined {
  const ref = appendPointer(pointer, 'schema');
  return schema && { ref, schema: own(schemas, ref) ?? schema };
}

export class SchemaLocator {
  readonly #judge;

  constructor(private readonly schemas: Schemas) {
    this.#judge = createJudge(schemas, 'reply');
  }

  /** The schemas of the place at `keys`. If `body` is given, only the branches that it took are followed. */
  at(root: Located, keys: Keys, body: Json | undefined): SchemaMatch[] {
    let matches: SchemaMatch[] = [{ at: root, isCertain: true }];
    for (const [depth, key] of keys.entries()) {
      const applied = matches.flatMap((match) => this.applied(match, valueAt(body, keys.slice(0, depth))));
      matches = applied.flatMap(({ at, isCertain }) =>
        memberSchemas(at, key).map((member) => ({ at: member, isCertain })),
      );
    }
    return matches;
  }

  /** A schema with those that it includes by `$ref`, `allOf` and so on. Without `value`, every branch is included. */
  applied(match: SchemaMatch, value?: Json): SchemaMatch[] {
    if (value !== undefined)
      return this.#judge(value, match.at).applied.map((at) => ({ at, isCertain: match.isCertain }));
    const found = new Map<Schema, SchemaMatch>();
    const visit = (at: Located, isCertain: boolean): void => {
      const { $ref, allOf = [], oneOf = [], anyOf = [], discriminator } = at.schema;
      const seen = found.get(at.schema);
      if (seen && (seen.isCertain || !isCertain)) return;
      found.set(at.schema, { at, isCertain });
      const follow = (ref: string, certain: boolean): void =>
        visit({ ref, schema: own(this.schemas, ref) ?? {} }, certain);
      if ($ref !== undefined) follow($ref, isCertain);
      for (const [keyword, parts] of Object.entries({ allOf, oneOf, anyOf })) {
        parts.forEach((part, index) => visit(below(at, part, keyword, index), isCertain && keyword === 'allOf'));
      }
      for (const keyword of ['then', 'else'] as const)
        if (at.schema[keyword]) visit(below(at, at.schema[keyword], keyword), false);
      for (const child of Object.values(discriminator?.mapping ?? {})) follow(child, false);
    };
    visit(match.at, match.isCertain);
    return [...found.values()];
  }

  /** Every value of a body, with the pointer of each schema that describes it. */
  *values(value: Json, asked: Located[]): Iterable<[pointer: string | undefined, value: Json]> {
    for (const at of asked) yield [pointerOf(at), value];
    const applied = typeof value === 'object' ? asked.flatMap((at) => this.#judge(value, at).applied) : [];
    for (const [key, member] of applied.length > 0 ? membersOf(value) : []) {
      yield* this.values(
        member,
        applied.flatMap((at) => memberSchemas(at, key)),
      );
    }
  }

  /** The keys in the schema table of all schemas that these refer to, directly or not. */
  reachableFrom(roots: Schema[]): Set<string> {
    const reached = new Set<string>();
    const scan = (part: Json): void => {
      if (typeof part !== 'object' || part === null) return;
      const { $ref, discriminator } = (isObject(part) ? part : {}) as Schema;
      for (const ref of [$ref, ...Object.values(discriminator?.mapping ?? {})])
        if (typeof ref === 'string') reached.add(ref);
      Object.values(part).forEach(scan);
    };
    scan(roots as Json);
    // The set grows as it is walked.
    for (const key of reached) scan((own(this.schemas, key) ?? null) as Json);
    return new Set([...reached].map(pointerOfKey));
  }
}

/** The key in the schema table of the schema that contains this one. */
export function tableKeyOf(at: Located): string | undefined {
  return at.ref === undefined ? at.parent && tableKeyOf(at.parent) : pointerOfKey(at.ref);
}

/** The values at `keys` in every item of each list on the way. */
export function valuesLike(value: Json | undefined, [key, ...rest]: Keys): Json[] {
  if (value === undefined || key === undefined) return value === undefined ? [] : [value];
  const members = typeof key === 'number' && Array.isArray(value) ? value : [valueAt(value, [key])];
  return members.flatMap((member) => valuesLike(member, rest));
}
