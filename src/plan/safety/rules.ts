import { isVariable } from '../../core/index.js';
import { type Call, isChosenKey, movesRecord, targetResource } from '../call.js';
import { type Resource, isListed, replyEntities, saysAct, saysUpdate } from '../infer/index.js';
import { markFieldsOf, mustBeUnique } from '../unique-fields.js';
import { isBelowOwnRecord } from './reversible.js';
import { type SafetyRule, type Write, hasMadeUpId, isOwned, ownsTarget } from './rule.js';
import { looksDestructive, looksLikeClaiming, looksLikeCreating, looksLikeMinting, looksLikePaying } from './words.js';

function notCreated(resource: Resource | undefined): string {
  return `the run did not create the ${resource?.name ?? 'record'} that it would change`;
}

/** Whether a create would replace a record of the same name, where another would be refused. */
export function canOverwrite({ operation, creates }: Call): boolean {
  return operation?.method === 'PUT' || Boolean(creates?.chosenKey);
}

/** Whether it acts on the server as a whole: it names no record of the run, and makes none that can be deleted. */
function isGlobal(write: Write): boolean {
  return !write.deletedAs && !ownsTarget(write);
}

/** The first rule that gives a reason wins. */
export const RULES: SafetyRule[] = [
  /** `PUT /files/{name}` replaces the record of that name, unless the name is new in every run. */
  {
    name: 'overwrite',
    appliesTo: ['create'],
    check(write) {
      const { creates } = write;
      if (!canOverwrite(write)) return undefined;
      const hasNewName = markFieldsOf(write, write).some((field) =>
        creates?.chosenKey ? isChosenKey(field, creates) : mustBeUnique(field, write, write),
      );
      return hasNewName ? undefined : 'it could overwrite a record that the run did not create';
    },
  },
  /** `POST /users/{id}/emails` changes a stranger's user for good, if the spec cannot delete the email. */
  {
    name: 'foreign-parent',
    appliesTo: ['create'],
    check(write) {
      const { fields, target, creates, inference } = write;
      const isParentInferred = target !== undefined && fields.includes(target.field);
      const canDelete = creates !== undefined && inference.removersOf(creates).length > 0;
      return isParentInferred && !ownsTarget(write) && !canDelete ? notCreated(targetResource(write)) : undefined;
    },
  },
  /**
   * `PUT /pets { id }` is no update of that one pet, if the id is optional and it takes a filter or answers with a list.
   */
  {
    name: 'bulk-change',
    appliesTo: ['own-record'],
    check({ operation, target, sampler }) {
      if (target?.field.required) return undefined;
      const takesFilter = operation.parameters.some((parameter) => parameter.in === 'query');
      const answersWithList = replyEntities(operation, [], sampler.schemas).some(isListed);
      return takesFilter || answersWithList ? 'it looks like a change to many records at once' : undefined;
    },
  },
  /** After `POST /repos/{name}/rename`, the clean-up would look for the record under its old name. */
  {
    name: 'move',
    appliesTo: ['own-record'],
    check(write) {
      const moves = movesRecord(write) || write.operation.method === 'MOVE';
      return moves ? 'it could move the record to where the run cannot delete it' : undefined;
    },
  },
  /** `PUT /users/{id}/pets/{petId}` changes a stranger's user too. The parents of the run's own record may be foreign. */
  {
    name: 'foreign-path-record',
    appliesTo: ['own-record'],
    check(write) {
      const parents = targetResource(write)?.segments.filter(isVariable) ?? [];
      const foreign = write.needs.filter((need) => need.binding.field.in === 'path' && !isOwned(need));
      return foreign.length > parents.length ? notCreated(foreign[0]?.binding.resource) : undefined;
    },
  },
  /** `DELETE /users/{id}`, where the id comes from a list or from an example. */
  {
    name: 'foreign-record',
    appliesTo: ['foreign-record'],
    check: (write) => notCreated(targetResource(write)),
  },
  /** `DELETE /pets`, `POST /admin/reset`, `POST /backup/restore/upload`. */
  {
    name: 'global-destructive',
    appliesTo: ['no-record', 'create'],
    check: (write) =>
      isGlobal(write) && looksDestructive(write.operation) ? 'it looks global and destructive' : undefined,
  },
  /** `PUT /settings`, and `POST /settings` beside a GET of them. */
  {
    name: 'global-change',
    appliesTo: ['no-record'],
    check({ operation, inference }) {
      const isUpdate =
        operation.method !== 'POST' || saysUpdate(operation) || inference.routes.updatesSingleton(operation);
      return isUpdate ? 'it would change something that the run did not create' : undefined;
    },
  },
  /** `POST /charges`, `POST /orders/{id}/pay`. Deleting the order brings no money back. */
  {
    name: 'payment',
    appliesTo: ['no-record', 'create', 'own-record'],
    check(write) {
      const { operation, deletedAs, inference } = write;
      const target = targetResource(write);
      // The operations on a record are not paying just because the record is called a payment.
      const rest = target ? operation.path.slice(operation.path.lastIndexOf('}') + 1) : operation.path;
      const pays = operation.method === 'POST' && looksLikePaying({ ...operation, path: rest });
      return pays && !deletedAs && !inference.removedBy(operation) ? 'it looks like it moves money' : undefined;
    },
  },
  /** `POST /setup` makes the caller the administrator of a new server, and nobody else can be that afterwards. */
  {
    name: 'claim',
    appliesTo: ['no-record', 'create'],
    check: (write) =>
      isGlobal(write) && looksLikeClaiming(write.operation)
        ? 'it looks like it sets up or claims the server'
        : undefined,
  },
  /** `POST /tokens`, if the spec cannot delete one. The token of `POST /tokens/create/{role}` outlives the run's role. */
  {
    name: 'credential',
    appliesTo: ['no-record', 'create', 'own-record'],
    check(write) {
      const { operation, deletedAs, sampler } = write;
      const createsBeside = !deletedAs && looksLikeCreating(operation) && !isBelowOwnRecord(write);
      const mints = (isGlobal(write) || createsBeside) && looksLikeMinting(operation, sampler.schemas);
      return mints ? 'it looks like it makes a credential that the run cannot revoke' : undefined;
    },
  },
  /** `POST /cancel { orderId }` with the spec's example may hit a real order. */
  {
    name: 'made-up-id',
    appliesTo: ['no-record'],
    check: (write) => (saysAct(write.operation) && hasMadeUpId(write) ? notCreated(undefined) : undefined),
  },
  /** `POST /notify { userId }`, where the id comes from a list. */
  {
    name: 'foreign-reference',
    appliesTo: ['no-record'],
    check({ needs }) {
      const foreign = needs.find((need) => !isOwned(need));
      return foreign && `the run did not create the ${foreign.binding.resource.name} that it acts on`;
    },
  },
];
