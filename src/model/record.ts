// The records that a run makes and the other changes that it leaves: as planned, and as they turn out.
import type { Json, Template } from '../core/index.js';

export interface RecordRef {
  resource: string;
  /** The variables of the resource's `cleanup` step, and their values for this record. */
  identity: Record<string, Template>;
}

/** The record that a step makes. Each URL is a template for what follows the base URL. */
export interface Creation extends RecordRef {
  /** The key of the operation that the clean-up deletes it with. */
  remover?: string;
  /** Why no clean-up deletes it, if none does. */
  stays?: string;
  /** Where it is deleted or read, to tell the user. */
  address?: string;
  /** The variables that name the parents with which it is deleted. */
  within?: string[];
  search?: RecordSearch;
  /** Without it, any success counts as proof that the run made the record. */
  proof?: ProofRules;
}

/** How to find a record by a value that was made for it, if no reply tells its id. */
export interface RecordSearch {
  /** Of the list. */
  url: string;
  /** For each key of the identity, the JSONPaths at which the list may show it. */
  keys: Record<string, string[]>;
  /** The list shows that value and is not paged, so a record that it lacks does not exist. */
  isComplete?: boolean;
}

/** What the spec says, as far as it helps to tell a new record from an old one. */
export interface ProofRules {
  /** The paths at which such a record is addressed, such as `/pets/{id}`. */
  routes: string[];
  /** The successes that the create declares. */
  statuses: string[];
  /** Its records have names such as `shelves/1` in this collection. By that convention, a create answers 200. */
  collection?: string;
  /** The body of a 202 is declared as the record itself, and so is no job. */
  repliesWithRecord?: boolean;
  /** What the job behind a 202 may call the record's id, in lower case and without punctuation. */
  idFields?: string[];
}

/** A list whose ids are remembered, since a later create that answers with one of them has made nothing. */
export interface Listing {
  resource: string;
  /** As in `RecordSearch`, without the query. */
  url: string;
  ids: string[];
}

export interface CreatedRecord {
  /** For a write that makes no record: its operation, or its method and URL. */
  resource: string;
  /** Empty if it is not known which record it is. */
  identity: Record<string, Json>;
  /** The name of the step that made it. */
  step: string;
}

/** A record or another change that is not undone, as reports show it. */
export interface Leftover extends CreatedRecord {
  /** Absent for a record. */
  kind?: 'write';
  /** The method and path of the request that made it. */
  request?: string;
  /** The record's own path. */
  address?: string;
  /** The values that were made for it alone, in lower case. */
  marks?: string[];
  /** It is not known whether its request has made or changed anything. */
  uncertain?: boolean;
  /** Why it is not undone, or not known to be. */
  reason?: string;
}

/** A leftover, with all that it takes to undo it. */
export interface TrackedRecord extends Leftover, Pick<Creation, 'remover'> {
  id: string;
  /** The key of the step that made it. */
  by?: string;
  /** In epoch milliseconds. */
  madeAt?: number;
  /** The ids of the records with which it is deleted. */
  within?: string[];
  /** No clean-up may delete it. */
  undeletable?: boolean;
  /** The clean-up of this run has failed, and does not try again. */
  givenUp?: boolean;
  /** A request at its address has succeeded, so a later 404 means that it is gone. */
  seen?: boolean;
  /** Set while it is not known whether it was made. After `failed`, the server is at least no longer working on it. */
  outcome?: 'unanswered' | 'failed';
  /** Set while its identity is unknown. `marks` were made for it alone, and `known` is the rest of its identity. */
  search?: RecordSearch & { marks: string[]; known: Record<string, Json> };
  /** Its ETag and versions in its last reply, by the variables that send them. */
  versions?: Record<string, Json>;
}

/** What one attempt at a request has changed. */
export interface RecordChanges {
  /** Each is new, or replaces the one with its id. */
  made?: TrackedRecord[];
  /** The ids of those that are gone, or were never made. */
  gone?: string[];
  /** The keys of the steps whose writes are undone. */
  undoneSteps?: string[];
}

/** Sends the record's ETag. */
export const ETAG_VARIABLE = 'current.if-match';

const VERSION_FIELD =
  /^((lock|row|resource|entity|object|record)?version|rev(ision)?|etag|sha|(concurrency|sync)(token|stamp))$/;

/** The variable that sends a record's version in a field of this name. Undefined if the name is not a version's. */
export function versionVariable(field: string): string | undefined {
  const name = field.toLowerCase().replace(/[^a-z]/g, '');
  return VERSION_FIELD.test(name) ? `current.${name}` : undefined;
}

export function isVersionVariable(name: string): boolean {
  return name === ETAG_VARIABLE || versionVariable(name.replace(/^current\./, '')) === name;
}
