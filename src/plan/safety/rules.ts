import { isVariable } from '../../core/index.js';
import { type Call, isChosenKey, targetResource } from '../calls.js';
import {
  type RequestField,
  type Resource,
  isDestructive,
  isIdName,
  isListed,
  replyEntities,
  saysAct,
  saysMove,
  saysUpdate,
} from '../infer/index.js';
import { overlaps, valueIn } from '../request/index.js';
import { mustBeUnique } from '../unique-fields.js';
import { type SafetyRule, isOwned, ownsTarget } from './rule.js';

function notCreated(resource: Resource | undefined): string {
  return `the run did not create the ${resource?.name ?? 'record'} that it would change`;
}

/** Whether a create would replace a record of the same name, where another would be refused. */
export function canOverwrite({ operation, creates }: Call): boolean {
  return operation?.method === 'PUT' || Boolean(creates?.chosenKey);
}

/** The first rule that gives a reason wins. */
export const RULES: SafetyRule[] = [
  /** `PUT /files/{name}` replaces the record of that name, unless the name is new in every run. */
  {
    name: 'overwrite',
    appliesTo: 'create',
    check(write) {
      const { request, fields, creates, inference, sampler } = write;
      if (!canOverwrite(write)) return undefined;
      const isKey = (field: RequestField): boolean =>
        creates?.chosenKey ? isChosenKey(field, creates) : field.in === 'body' && mustBeUnique(field, write, inference);
      const canBeFresh = (field: RequestField): boolean => {
        const value = valueIn(request, field);
        return value !== undefined && Boolean(sampler.fresh(field.schema, value));
      };
      return fields.filter(isKey).some(canBeFresh)
        ? undefined
        : 'it could overwrite a record that the run did not create';
    },
  },
  /** `POST /users/{id}/emails` changes a stranger's user for good, if the spec cannot delete the email. */
  {
    name: 'foreign-parent',
    appliesTo: 'create',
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
    appliesTo: 'own-record',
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
    appliesTo: 'own-record',
    check({ operation, target }) {
      const keepsAddress = isIdName(target?.binding?.key.name ?? '');
      return saysMove(operation) && !keepsAddress
        ? 'it could move the record to where the run cannot delete it'
        : undefined;
    },
  },
  /** `PUT /users/{id}/pets/{petId}` changes a stranger's user too. The parents of the run's own record may be foreign. */
  {
    name: 'foreign-path-record',
    appliesTo: 'own-record',
    check(write) {
      const parents = targetResource(write)?.segments.filter(isVariable) ?? [];
      const foreign = write.needs.filter((need) => need.binding.field.in === 'path' && !isOwned(need));
      return foreign.length > parents.length ? notCreated(foreign[0]?.binding.resource) : undefined;
    },
  },
  /** `DELETE /users/{id}`, where the id comes from a list or from an example. */
  {
    name: 'foreign-record',
    appliesTo: 'foreign-record',
    check: (write) => notCreated(targetResource(write)),
  },
  /** `DELETE /pets`, `POST /admin/reset`. */
  {
    name: 'global-destructive',
    appliesTo: 'no-record',
    check: ({ operation }) => (isDestructive(operation) ? 'it looks global and destructive' : undefined),
  },
  /** `PUT /settings`. */
  {
    name: 'global-change',
    appliesTo: 'no-record',
    check({ operation }) {
      const isUpdate = operation.method !== 'POST' || saysUpdate(operation);
      return isUpdate ? 'it would change something that the run did not create' : undefined;
    },
  },
  /** `POST /refund { paymentId }` with the spec's example may hit a real payment. */
  {
    name: 'made-up-id',
    appliesTo: 'no-record',
    check({ operation, fields, needs }) {
      const ids = fields.filter((field) => field.required && isIdName(field.name) && field.in !== 'header');
      const isMadeUp = (id: RequestField): boolean => !needs.some(({ binding }) => overlaps(binding.field, id));
      return saysAct(operation) && ids.some(isMadeUp) ? notCreated(undefined) : undefined;
    },
  },
  /** `POST /notify { userId }`, where the id comes from a list. */
  {
    name: 'foreign-reference',
    appliesTo: 'no-record',
    check({ needs }) {
      const foreign = needs.find((need) => !isOwned(need));
      return foreign && `the run did not create the ${foreign.binding.resource.name} that it acts on`;
    },
  },
];
