// A record is deleted by whoever made it. If the server refuses that, the next in line tries, and last the default actor.
import { stringifyJson } from '../../core/index.js';
import type { TrackedRecord } from '../../model/index.js';
import { type CapturedValue, type State, visibleCaptures } from '../state.js';

/** Whether a variable logs a request in. */
export type IsCredential = (variable: string) => boolean;

function capturedCredentials({ folder }: State, isCredential: IsCredential): CapturedValue[] {
  return folder.captures.filter(({ variable, forCleanup }) => isCredential(variable) && !forCleanup);
}

/** A scenario that captures a credential goes on as another user. */
export function hasSwitchedUser(state: State, isCredential: IsCredential): boolean {
  return capturedCredentials(state, isCredential).length > 0;
}

export function noteCreator(state: State, { id }: TrackedRecord, isCredential: IsCredential): void {
  const credentials = capturedCredentials(state, isCredential);
  if (credentials.length > 0) state.folder.creators = [...(state.folder.creators ?? []), { record: id, credentials }];
}

/** The credentials with which the default actor's clean-up has still to try: the creator's, the latest, and the run's. */
export function credentialsToTry(state: State, { id }: TrackedRecord, isCredential: IsCredential): CapturedValue[][] {
  const { creators = [], refusals = [] } = state.folder;
  const ofCreator = creators.find(({ record }) => record === id)?.credentials ?? [];
  const all = [ofCreator, capturedCredentials(state, isCredential), []];
  const distinct = [...new Map(all.map((credentials) => [stringifyJson(credentials), credentials])).values()];
  return distinct.slice(refusals.filter(({ record, actor }) => record === id && actor === undefined).length);
}

/** The captures that the default actor's clean-up of this record sees. */
export function capturesToClean(state: State, record: TrackedRecord, isCredential: IsCredential): CapturedValue[] {
  const [credentials = []] = credentialsToTry(state, record, isCredential);
  const latest = capturedCredentials(state, isCredential);
  // Its own `needs` may have fetched a token that serves only once.
  const needed = state.folder.captures.filter(({ forCleanup }) => forCleanup);
  return [...needed, ...credentials, ...visibleCaptures(state).filter((capture) => !latest.includes(capture))];
}

export function noteRefusal({ folder }: State, { id }: TrackedRecord, actor: string | undefined): void {
  folder.refusals = [...(folder.refusals ?? []), { record: id, actor }];
}
