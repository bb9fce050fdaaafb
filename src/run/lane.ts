// What a Runner and its lane agree on. Every argument and return value is plain data, so that it can cross threads.
import type { Exchange } from '../journal/index.js';
import type { RecordChanges, Result } from '../model/index.js';
import type { CommandEnd } from '../runtime/index.js';
import type { VariableScopes } from './scopes.js';
import type { Test } from './tests.js';
import type { DataRow, NewmanOptions, RunnableSuite } from './types.js';

/** One long-lived Newman run, which sends one request at a time. */
export interface Lane {
  /** Gives the scopes before any request, once Newman has accepted its input. */
  ready: Promise<VariableScopes>;
  /** Rejects if the lane crashes. A crashed lane cannot be used again. */
  play(batch: Batch, host: LaneHost): Promise<BatchEnd>;
  /** Skips the rest of the current batch, except the request in flight and the teardown of its folder. */
  stop(): void;
  /** Whether its thread has ended. */
  isDead?(): boolean;
  close(): void;
}

export interface LaneSpec {
  /** Its collection holds no request: each batch brings its own. */
  suite: Pick<RunnableSuite, 'name' | 'collection' | 'baseUrl' | 'variables' | 'globals' | 'headers' | 'reversible'>;
  newman: NewmanOptions & { iterationData: DataRow[] };
  readOnly: boolean;
  isRateLimited: boolean;
}

/** Requests that run in one lane, one after another. */
export interface Batch {
  tests: Test[];
  iteration: number;
  scopes: VariableScopes;
  /** The lane stops by itself at the first failure. A call of `stop` from another thread could come too late. */
  bail: boolean;
}

export interface BatchEnd {
  scopes: VariableScopes;
  /** A script ended the batch before its last request. */
  endedEarly: boolean;
}

/** Hears of each secret before the result that holds it. */
export interface ResultListener {
  addSecret(secret: string): void;
  /** Gets an exchange that is no result, such as a token fetch, since it may hold credentials. */
  learn(exchange: Exchange): void;
  /** A promise settles once they are on disk. */
  track(changes: RecordChanges): void | Promise<void>;
  /** Gets each result unredacted, and uncut unless its reply is huge. */
  record(result: Result): void;
}

/** What a lane calls while it plays a batch. */
export interface LaneHost extends ResultListener {
  /** Gets the runtime's state after each change, so that Teardown can still clean up if the lane crashes. */
  saveState(state: unknown): void;
  /** A stop has kept the test at this position of the batch from being sent. */
  skip(position: number): void;
  waitForRateLimit(options: { cancellable: boolean }): Promise<'send' | 'cancelled'>;
  /** Runs the local command of the step with this key. */
  runCommand(key: string, variables: Record<string, string>): Promise<CommandEnd>;
}
