// A request with its overrides applied, before it has a place in the plan.
import { isAuthVariable } from '../auth/index.js';
import { type Place, splitUrl } from '../core/index.js';
import { type Actor, DEFAULT_ACTOR } from '../model/index.js';
import type { Operation } from '../openapi/index.js';
import type { AccessRow, NamedActor, UserStep } from '../overrides/index.js';
import { isSecretName } from '../secrets/index.js';
import {
  type Binding,
  type RequestField,
  type Resource,
  isIdName,
  says,
  saysEndSession,
  saysLookUp,
  saysMove,
} from './infer/index.js';
import type { EditedRequest, Sender, StepSettings } from './request/index.js';

/** It has no values from other requests yet. */
export interface Call extends EditedRequest {
  name: string;
  operation?: Operation;
  userStep?: UserStep;
  settings: StepSettings;
  writes: boolean;
  /** An override names it exactly, which lifts the safety rules. */
  named: boolean;
  /** The fields that no override sets or removes, and what inference found for them. */
  fields: RequestField[];
  /** The fields that an override makes anew for each request, with `{{$unique}}`. */
  uniqueFields: RequestField[];
  /** The fields that only a learned rule sets. */
  learnedFields: RequestField[];
  bindings: Binding[];
  target?: TargetRecord;
  creates?: Resource;
  /** The steps before it in its scenario. A test of the `access` table is a scenario of one step. */
  earlierInScenario?: Call[];
  /** Absent for the default actor. */
  sender?: Sender;
  loginOf?: NamedActor;
  accessRow?: AccessRow;
  /** The steps of its `needs`, in their order. */
  needed: Call[];
  neededBy?: Call;
  /** The operations that an `after` puts before it. */
  after: Operation[];
  afterPlace?: Place;
}

/** The record that a request acts on or lies below. It has no `binding` if nothing in the spec makes it. */
interface TargetRecord {
  field: RequestField;
  binding?: Binding;
}

/** A value that a call takes from the create or the list of a resource. */
export interface Need {
  binding: Binding;
  via: 'create' | 'list';
  producer: Call;
}

/** A read that only learned rules take values from. It is sent again where one is needed, so that the value is current. */
export function isLookUp({ writes, settings }: Call): boolean {
  return !writes && settings.capturesAreLearned;
}

/** The path parameter in which a create names its new record: the run chooses it. */
export function isChosenKey(field: RequestField, creates: Resource | undefined): boolean {
  return field.in === 'path' && field.name === creates?.chosenKey;
}

export function targetResource({ target }: Call): Resource | undefined {
  return target?.binding?.resource;
}

/** Whether it renames or transfers a record that is addressed by name, so that its old address is void. */
export function movesRecord({ operation, target, writes }: Call): boolean {
  if (!operation || !writes || !target?.binding) return false;
  return saysMove(operation) && !isIdName(target.binding.key.name);
}

/** The need that gives a call the record that it acts on. */
export function targetNeed({ target }: Call, needs: Need[]): Need | undefined {
  return needs.find(({ binding }) => binding === target?.binding);
}

/** The call itself, or for a step of `needs` the call that it serves. */
export function outermost(call: Call): Call {
  return call.neededBy ?? call;
}

/** The steps of `needs` that are sent just before a call: its own, or for one of those the earlier ones. */
export function neededBefore(call: Call): Call[] {
  const { needed } = outermost(call);
  return call.neededBy ? needed.slice(0, needed.indexOf(call)) : needed;
}

export function actorOf({ sender }: Call): Actor {
  return sender?.name ?? DEFAULT_ACTOR;
}

export function withItsNeeded(call: Call): Call[] {
  return [call, ...call.needed];
}

const saysLogIn = says('login signin logon authenticate auth session sessions');

/** Whether a step of the user's begins or ends a session, by its words, its captures or its place in a login. */
export function isOfSession({ request, operation, settings, loginOf, sender }: Call): boolean {
  const worded = operation ?? { path: splitUrl(request.url).path };
  // A password that the request itself has chosen is that of a new account.
  const ofReply = settings.captures.filter(({ from }) => !from.some((source) => 'request' in source));
  if (ofReply.some(({ variable }) => isAuthVariable(variable) || isSecretName(variable, 'capture'))) return true;
  return (loginOf !== undefined && sender?.name === loginOf.name) || saysLogIn(worded) || saysEndSession(worded);
}

/** A login, a logout or a search leaves no data behind. */
export function changesNoData(call: Call): boolean {
  const { request, operation } = call;
  const worded = operation ?? { path: splitUrl(request.url).path };
  return isOfSession(call) || (request.method === 'POST' && saysLookUp(worded));
}
