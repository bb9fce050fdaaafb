import type { Result } from '../../model/index.js';
import { type Observe, createObserver } from '../../observe/index.js';
import type { Batch, BatchEnd } from '../lane.js';
import { RunRecorder } from '../run-recorder.js';
import { Runner, type RunnerOptions } from '../runner.js';
import type { VariableScopes } from '../scopes.js';
import type { RunSuitesOptions } from '../types.js';
import type { SuiteJob } from './jobs.js';

type PoolOptions = RunnerOptions & Pick<RunSuitesOptions, 'concurrency' | 'bail' | 'observe'>;

/** The lanes of one suite, each with a Runner of its own. */
export class LanePool {
  readonly size: number;
  readonly #job: SuiteJob;
  readonly #runners: Runner[];
  readonly #bail?: boolean;
  readonly #observe?: Observe;

  constructor(job: SuiteJob, { concurrency = 1, bail, observe, ...options }: PoolOptions) {
    this.size = Math.max(1, Math.min(concurrency, job.layout.folders.length));
    this.#job = job;
    this.#bail = bail;
    this.#observe = observe ? createObserver(job.api) : undefined;
    const { rows, iterations: iterationCount } = job;
    this.#runners = Array.from({ length: this.size }, () => new Runner(job, { ...options, rows, iterationCount }));
  }

  /** Boots every lane, and gives the scopes that the run begins with as soon as the first is up. */
  start(): Promise<VariableScopes> {
    const booting = this.#runners.map((runner) => runner.start());
    // If another lane cannot start, the tests that it is given are errored.
    void Promise.allSettled(booting);
    return booting[0] as Promise<VariableScopes>;
  }

  /** Each result goes straight to the journal, so that memory does not grow with the run. */
  play(lane: number, { tests, iteration, scopes }: Omit<Batch, 'bail'>, recorder: RunRecorder): Promise<BatchEnd> {
    const canStop = tests[0]?.phase !== 'teardown';
    const laneNumber = this.size > 1 ? lane + 1 : undefined;
    return (this.#runners[lane] as Runner).play(tests, {
      scopes,
      iteration,
      signal: canStop ? recorder.stopSignal : undefined,
      bail: canStop && this.#bail,
      journal: recorder.journal,
      onResult: (result) => recorder.record(this.#observed({ ...result, lane: laneNumber })),
      onStopped: (test) => recorder.recordStopped(this.#job, test, iteration),
    });
  }

  close(): void {
    for (const runner of this.#runners) runner.close();
  }

  /** Only here is the whole body at hand, since the journal cuts it. */
  #observed(result: Result): Result {
    return this.#observe ? { ...result, observation: this.#observe(result) } : result;
  }
}
