// What a collection tells about itself. Each script that waybill writes begins with its own part of the manifest.
import type { Place } from '../core/index.js';
import type { Actor } from './credential.js';
import type { Access, ProbeKind, Step } from './step.js';

/** Version 1 had no manifest. */
export const MANIFEST_VERSION = 2;

export type Manifest = CodeManifest | StepManifest | ScriptManifest | { part: 'invariants' | 'observer' };

/** Of the shared code, which defines the global `waybill`. */
export interface CodeManifest {
  part: 'code';
  /** Set if waybill planned the whole collection, and did not only add steps or checks to a hand-written one. */
  built?: {
    /** The variables that a run must supply, besides the base URL and credentials. */
    inputs: string[];
    /** The variables of the credentials that the overrides set, and that were kept out as secrets. */
    credentials?: string[];
    /** The server that Setup asks for the base URL, if it captures that. */
    discovery?: string;
  };
}

/** Of a script from the overrides, and of the one that follows those before a request. */
interface ScriptManifest {
  part: 'script';
  writtenAt?: Place;
}

/** What is known of a step before it runs. */
export interface StepManifest extends Pick<Step, 'kind' | 'key' | 'formerKey' | 'role' | 'origin' | 'writes'> {
  part: 'step';
  /** Where its folder stands in a run. A `last` folder runs alone, after the others. Absent for an ordinary one. */
  section?: 'setup' | 'last' | 'teardown';
  probe?: ProbeKind;
  /** Absent for the default actor. */
  actor?: Actor;
  access?: Access;
  operation?: { key: string; id?: string };
  /** It gives a result only if it finds something to do. */
  mayIdle?: boolean;
  /** It is a write that `--reversible` lets through. */
  reversible?: boolean;
  /** It stands in Setup for the tests alone, so `waybill cleanup` leaves it out. */
  onlyForTests?: boolean;
  /** For a clean-up: the resource whose records it deletes. */
  cleans?: string;
  /** It is sent, and its operation asks for credentials. */
  needsCredentials?: boolean;
  /** What it captures, and in the state of which folder. */
  captures?: { folder: string; variables: { variable: string; shared?: boolean }[] };
  /** The headers that an override has set, in lower case. They beat a `--header` of the same name. */
  overriddenHeaders?: string[];
  /** The places of the values that waybill guessed. Absent if that is not known. */
  guesses?: string[];
  /** The places that get a guess only if `step` gives no value for `variable`. */
  standIns?: { place: string; variable: string; step: string }[];
  /** It reads a record that the run made, by the key that the spec names. */
  readsOwnRecord?: boolean;
  /** The digest of its pre-request script, which tells whether that was edited since. */
  prepareDigest?: string;
  /** The same of its test script, if that holds no code of the user's. */
  judgeDigest?: string;
}
