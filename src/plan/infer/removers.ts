// Finds the operations that delete the records of each resource.
import { cached, isVariable, segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Schemas, flatten } from '../../schema/index.js';
import { replyEntities } from './entities.js';
import { chooseMedia } from './fields.js';
import type { Resource, Resources } from './resources.js';
import type { RouteSurvey } from './route-survey.js';
import { isRead, saysCopy, saysDelete, sharedLength } from './routes.js';
import type { Binding } from './rule.js';

export interface Removers {
  /** The resource of which the operation deletes one record. */
  removedBy(operation: Operation): Resource | undefined;
  /** The likeliest comes first. */
  removersOf(resource: Resource): Operation[];
  /** Another resource with the same kind of record, whose delete works for this one's records too. */
  equivalentOf(resource: Resource): Resource | undefined;
  /** Whether its create may copy a record, so that the new one outlasts the original. */
  mayCopy(resource: Resource): boolean;
}

/** `bindings` are those of each operation's parameters. */
export function findRemovers(
  bindings: Map<Operation, Binding[]>,
  resources: Resources,
  routes: RouteSurvey,
  schemas: Schemas,
): Removers {
  const candidates = new Map<Resource, Operation[]>();
  for (const [operation, own] of bindings) {
    const resource = removedResource(operation, own);
    if (resource) cached(candidates, resource, () => []).push(operation);
  }
  // `DELETE /starred/{id}` takes back what the PUT beside it did, if there is a likelier way to delete the record.
  const withoutTies = (all: Operation[]): Operation[] =>
    all.filter((one, index) => index === 0 || !routes.undoesTie(one));
  const removers = new Map(
    [...candidates].map(([resource, all]) => [resource, withoutTies(likeliestFirst(all, resource))]),
  );
  const removed = new Map([...removers].flatMap(([resource, all]) => all.map((operation) => [operation, resource])));
  const inPath = (operation: Operation): Binding[] =>
    (bindings.get(operation) ?? []).filter(({ field }) => field.in === 'path');

  /** The parent's resource, if a create below it answers with a record of that kind. */
  function answeredParent({ create }: Resource): Resource | undefined {
    const parent = create && inPath(create).at(-1)?.resource;
    if (!create || !parent?.create) return undefined;
    const replyName = (operation: Operation): string | undefined =>
      replyEntities(operation, parent.nouns, schemas)[0]?.shape.names[0];
    const name = replyName(create);
    return name && replyName(parent.create) === name ? parent : undefined;
  }

  /** `POST /pets/{id}/clone` makes a pet, if it answers with one. */
  function originalOf(resource: Resource): Resource | undefined {
    return resource.create && saysCopy(resource.create) ? answeredParent(resource) : undefined;
  }

  /** In any language, a 201 with a pet below a pet may be a copy. Beside a DELETE, it ties two pets together. */
  function mayCopy(resource: Resource): boolean {
    const { create } = resource;
    if (!create || saysCopy(create)) return create !== undefined;
    if (!('201' in create.replies) || !answeredParent(resource)) return false;
    return ![...bindings.keys()].some(({ method, path }) => method === 'DELETE' && path === create.path);
  }

  /** A resource of the same noun that is created from the same schema, and deleted without naming a parent. */
  function namesakeOf(resource: Resource): Resource | undefined {
    const bodyName = ({ create }: Resource): string | undefined => {
      const schema = create && chooseMedia(create)?.schema;
      return schema && flatten(schema, schemas).names[0];
    };
    const isDeletedWithoutParent = (other: Resource): boolean =>
      removers
        .get(other)
        ?.flatMap(inPath)
        .every((binding) => binding.resource === other) ?? false;
    const name = bodyName(resource);
    if (name === undefined) return undefined;
    return resources
      .called(resource.nouns[0] ?? '')
      .find((other) => other !== resource && bodyName(other) === name && isDeletedWithoutParent(other));
  }

  return {
    removedBy: (operation) => removed.get(operation),
    removersOf: (resource) => removers.get(resource) ?? [],
    equivalentOf: (resource) => originalOf(resource) ?? namesakeOf(resource),
    mayCopy,
  };
}

function removedResource(operation: Operation, bindings: Binding[]): Resource | undefined {
  const segments = segmentsOf(operation.path);
  const isDeleteByName =
    ['POST', 'GET'].includes(operation.method) &&
    !isRead(operation) &&
    saysDelete({ ...operation, id: undefined, summary: undefined });
  if (operation.method !== 'DELETE' && !isDeleteByName) return undefined;
  const end = /^(delete|remove|destroy)$/i.test(segments.at(-1) ?? '') ? segments.at(-2) : segments.at(-1);
  const own = bindings.find(
    ({ field, rule }) => rule === 'own-key' || (field.in === 'path' && `{${field.name}}` === end),
  );
  if (!own?.field.required || own.borrowed) return undefined;
  // These rules find a record that another route mentions, and a delete there may leave it as it is.
  if (['sibling', 'described-name'].includes(own.rule)) return undefined;
  // `DELETE /teams/{id}/users/{userId}` takes a user out of a team, and deletes none.
  const parents = bindings.filter(({ field, resource }) => field.in === 'path' && resource !== own.resource).length;
  return parents <= own.resource.segments.filter(isVariable).length ? own.resource : undefined;
}

function likeliestFirst(candidates: Operation[], { segments }: Resource): Operation[] {
  // `DELETE /featured/pets/{id}` deletes no pet, if there is a `DELETE /pets/{id}`.
  const onOwnRoute = candidates.filter(({ path }) => sharedLength(segments, segmentsOf(path)) === segments.length);
  // `DELETE /pets/{id}` comes before `DELETE /pets/owned-by/{id}`.
  const fixedSegments = ({ path }: Operation): number => segmentsOf(path).filter((one) => !isVariable(one)).length;
  return (onOwnRoute.length > 0 ? onOwnRoute : candidates).toSorted(
    (one, other) => fixedSegments(one) - fixedSegments(other),
  );
}
