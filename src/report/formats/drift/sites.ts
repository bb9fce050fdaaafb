// The schemas of a spec that describe one place of a reply.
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
} from '../../../schema/index.js';

export interface Site {
  at: Located;
  /** It applies whichever branch of a choice the value took. */
  isSure: boolean;
}

/** The schema of a body, at the place where the reply names it. */
export function rootOf({ schema, pointer }: Media, schemas: Schemas): Located | undefined {
  const ref = appendPointer(pointer, 'schema');
  return schema && { ref, schema: own(schemas, ref) ?? schema };
}

export class Sites {
  readonly #judge;

  constructor(private readonly schemas: Schemas) {
    this.#judge = createJudge(schemas, 'reply');
  }

  /** What the schemas around it say of the place at `keys`. With the body, the branches that it took are known. */
  at(root: Located, keys: Keys, body: Json | undefined): Site[] {
    let sites: Site[] = [{ at: root, isSure: true }];
    for (const [depth, key] of keys.entries()) {
      const applied = sites.flatMap((site) => this.applied(site, valueAt(body, keys.slice(0, depth))));
      sites = applied.flatMap(({ at, isSure }) => memberSchemas(at, key).map((member) => ({ at: member, isSure })));
    }
    return sites;
  }

  /** A schema and those that it brings to bear on the same value; without the value, all that it might. */
  applied(site: Site, value?: Json): Site[] {
    if (value !== undefined) return this.#judge(value, site.at).applied.map((at) => ({ at, isSure: site.isSure }));
    const found = new Map<Schema, Site>();
    const visit = (at: Located, isSure: boolean): void => {
      const { $ref, allOf = [], oneOf = [], anyOf = [], discriminator } = at.schema;
      const seen = found.get(at.schema);
      if (seen && (seen.isSure || !isSure)) return;
      found.set(at.schema, { at, isSure });
      const follow = (ref: string, sure: boolean): void => visit({ ref, schema: own(this.schemas, ref) ?? {} }, sure);
      if ($ref !== undefined) follow($ref, isSure);
      for (const [keyword, parts] of Object.entries({ allOf, oneOf, anyOf })) {
        parts.forEach((part, index) => visit(below(at, part, keyword, index), isSure && keyword === 'allOf'));
      }
      for (const keyword of ['then', 'else'] as const)
        if (at.schema[keyword]) visit(below(at, at.schema[keyword], keyword), false);
      for (const child of Object.values(discriminator?.mapping ?? {})) follow(child, false);
    };
    visit(site.at, site.isSure);
    return [...found.values()];
  }

  /** Every value of a body, with the place of each schema that is asked about it. */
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

  /** The keys of the table that these schemas lead to. */
  reach(roots: Schema[]): Set<string> {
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
    return reached;
  }
}

/** The entry of the table that a schema is written in. */
export function homeOf(at: Located): string | undefined {
  return at.ref ?? (at.parent && homeOf(at.parent));
}

/** The values at `keys` in every item of each list on the way. */
export function valuesLike(value: Json | undefined, [key, ...rest]: Keys): Json[] {
  if (value === undefined || key === undefined) return value === undefined ? [] : [value];
  const members = typeof key === 'number' && Array.isArray(value) ? value : [valueAt(value, [key])];
  return members.flatMap((member) => valuesLike(member, rest));
}
