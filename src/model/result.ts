// What became of one step.
import { type Json, type Place, decodeBody, decodeItems } from '../core/index.js';
import type { Actor } from './credential.js';
import type { Check, Finding } from './finding.js';
import type { Observation } from './observation.js';
import type { Access, CaseIds, ProbeKind, Role } from './step.js';

export const VERDICTS = ['passed', 'failed', 'errored', 'blocked', 'skipped'] as const;

export type Verdict = (typeof VERDICTS)[number];

export function isFailure({ verdict }: { verdict: Verdict }): boolean {
  return verdict !== 'passed' && verdict !== 'skipped';
}

export interface Result {
  type: 'result';
  /** A UUID of this one result: the idempotency key of its delivery. */
  id: string;
  /** Names the same test in every run of its suite. */
  key: string;
  /** The key that earlier releases gave the test, if that is another. */
  formerKey?: string;
  suite: string;
  folders: string[];
  name: string;
  /** Set if merging shards added a suffix like ` (shard 2/3)` to `key` and `name`: both without it. Never stored. */
  original?: { key: string; name: string };
  role: Role;
  /** Set if it is a probe, and not the operation's usual request. */
  probe?: ProbeKind;
  /** Absent for the default actor. */
  actor?: Actor;
  /** Set if it is a test of the `access` table. */
  access?: Access;
  operation?: { key: string; id?: string };
  /** Set if the request is no step of waybill's, but comes from a collection that the user or Portman wrote. */
  handWritten?: boolean;
  /** Sorting a suite's results by iteration, then by this, gives the order of a plain run. */
  order: number;
  /** From 0. */
  iteration: number;
  /** The row of the data file, as far as the test reports it. */
  parameters?: Record<string, string>;
  /** From 1, in a run with several lanes. */
  lane?: number;
  verdict: Verdict;
  /** Why it errored, was blocked or was skipped. */
  reason?: string;
  /** The name of the step at the root of a block. */
  blockedBy?: string;
  /** For a step that was skipped because of how another went: the name of the step at the root of that. */
  skippedFor?: string;
  /** Why its failure does not fail the run, such as a pending pact. */
  tolerated?: string;
  /** An interaction of a pact that this service left to others. */
  unclaimed?: boolean;
  startedAt: number;
  durationMs: number;
  checks: LocatedCheck[];
  warnings: LocatedFinding[];
  cases: CaseIds;
  inputs: ChainedValue[];
  /** For a failed step. Absent if that is not known, as for a hand-written request or an earlier release's collection. */
  guesses?: Guess[];
  /** For a failed step: as in its manifest. */
  readsOwnRecord?: boolean;
  request?: SentRequest;
  reply?: ReceivedReply;
  /** Of the reply, in a shard or a run with `--observed`. */
  observation?: Observation;
}

export interface LocatedFinding extends Finding {
  place?: Place;
}

export interface LocatedCheck extends Omit<Check, 'findings'> {
  findings: LocatedFinding[];
}

export interface Message {
  headers: [name: string, value: string][];
  /** Cut to the journal's limit. Absent when empty or binary. */
  body?: string;
  /** The size of the whole body. */
  bytes: number;
  cut?: boolean;
}

export interface SentRequest extends Message {
  method: string;
  url: string;
}

export interface ReceivedReply extends Message {
  status: number;
  latencyMs: number;
  /** It is a stream that had not ended when the runner stopped reading it. */
  unfinished?: boolean;
}

/** The first header of a name, which is given in lower case. */
export function headerOf(headers: Message['headers'], wanted: string): string | undefined {
  return headers.find(([name]) => name.toLowerCase() === wanted)?.[1];
}

/** The JSON of a reply, or the items of a stream, as a capture sees them. XML has no value without its schema. */
export function valueOfReply({ headers, body = '' }: Message): Json | undefined {
  const { text, json } = decodeBody(body);
  return decodeItems(text, headerOf(headers, 'content-type') ?? '') ?? json;
}

/** A value that an earlier step made for this one. */
export interface ChainedValue {
  variable: string;
  value: string;
  step: string;
}

/** A value of a request that neither the user nor a reply gave. Only `request` holds it, where secrets are masked. */
export interface Guess {
  /** As `formatLocation` writes it. */
  place: string;
  /** The name of the step that was to give the value, if the guess stands in for it. */
  missingFrom?: string;
}
