// What the scheduler and a lane agree on. All but `Desk` is plain data, so that a lane can live on another thread.
import type { Exchange } from '../journal/index.js';
import type { Result } from '../model/index.js';
import type { CommandEnd, Note } from '../runtime/index.js';
import type { Memory } from './memory.js';
import type { Test } from './tests.js';
import type { NewmanOptions, RunOptions, RunnableSuite } from './types.js';

export interface LaneSpec {
  /** Its collection holds no request: each stint brings its own. */
  suite: Pick<RunnableSuite, 'name' | 'collection' | 'baseUrl' | 'variables' | 'globals' | 'headers'>;
  newman: NewmanOptions & { iterationData: Record<string, unknown>[] };
  rules: Pick<RunOptions, 'bail' | 'readOnly' | 'rate'>;
}

/** Requests that run in one lane, one after another. */
export interface Stint {
  tests: Test[];
  iteration: number;
  memory: Memory;
}

export interface StintEnd {
  memory: Memory;
  /** A script ended it before its last request. */
  isCut: boolean;
}

/** What a lane tells as it works. */
export interface Reports {
  addSecret(secret: string): void;
  learn(exchange: Exchange): void;
  track(note: Pick<Note, 'created' | 'removed'>): void;
  /** The sandbox's state after a change, from which Teardown can work if the lane crashes. */
  keep(state: unknown): void;
  record(result: Result): void;
  /** The test at this position of the stint is left out: for this reason, or else because the run has stopped. */
  skip(position: number, refusal?: string): void;
}

export interface Desk extends Reports {
  /** Aborted when nothing more may be sent. Never in Teardown. */
  stop: AbortSignal;
  /** Waits until the rate allows one more request. False if it may be dropped, and the run stopped first. */
  turn(mayDrop: boolean): Promise<boolean>;
  /** Runs the local command of the step with this key. */
  command(key: string, variables: Record<string, string>): Promise<CommandEnd>;
}

/** One long-lived Newman run. */
export interface Lane {
  /** Gives what it holds before any request, once Newman has accepted its input. */
  ready: Promise<Memory>;
  /** Rejects if the lane crashes, which is then of no more use. */
  work(stint: Stint, desk: Desk): Promise<StintEnd>;
  /** Its thread has died. */
  isLost?(): boolean;
  close(): void;
}

export type ToLane = { lane: number } & (
  | { type: 'open'; spec: LaneSpec }
  | { type: 'work'; stint: Stint; isStopped: boolean }
  | { type: 'turn'; mayGo: boolean }
  | { type: 'command'; end: CommandEnd }
  | { type: 'stop' | 'close' }
);

export type FromLane = { lane: number } & (
  | { type: 'report'; name: keyof Reports; args: unknown[] }
  | { type: 'turn'; mayDrop: boolean }
  | { type: 'command'; args: Parameters<Desk['command']> }
  | { type: 'done'; value: Memory | StintEnd }
  | { type: 'failed'; reason: string }
);
