// Plays rounds. Each is an ordinary run of a plan, so the safety rules, the proofs and the clean-up all hold for it.
import { InputError } from '../core/index.js';
import { type RecordLog, type StoredRecord, isRemovable } from '../journal/index.js';
import { type HttpStep, type Result, isHttp } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import { type OperationRule, type Overrides, learnedFirst } from '../overrides/index.js';
import { type Plan, type PlanContext, type PlanOptions, makeContext, makePlan, stepsOf } from '../plan/index.js';
import { type RunnableSuite, Runner, type RunnerOptions, cleanUp, listTests, recordsFor } from '../run/index.js';
import { inMemory, toRules } from './file/index.js';
import { LeftBehind } from './left-behind.js';
import type { Repairs } from './types.js';

export interface LabSetup {
  api: Api;
  /** The user's own. */
  overrides: Overrides;
  options: PlanOptions;
  toSuite(plan: Plan): Promise<RunnableSuite>;
  runner: RunnerOptions;
  log: RecordLog;
  /** The most requests for all rounds together. */
  budget: number;
  signal?: AbortSignal;
  onRequest?(): void;
}

/** Ends the learning early. What is known by then still counts. */
export class Stopped extends Error {
  constructor(readonly reason: 'budget' | 'interrupt') {
    super(reason);
  }
}

export class Lab {
  requests = 0;
  rounds = 0;
  #wasAnswered = false;
  #firstFailure?: string;
  readonly left = new LeftBehind();

  constructor(readonly setup: LabSetup) {}

  contextFor(repairs: Repairs): PlanContext {
    return makeContext(this.setup.api, this.#overridesWith(repairs), this.setup.options);
  }

  /** Without `only`, it plans all that the user has selected. */
  plan(repairs: Repairs, only?: string[]): Plan {
    const { api, options } = this.setup;
    const overrides = this.#overridesWith(repairs);
    const rules = [...overrides.rules, ...this.#skips()];
    return makePlan(api, { ...overrides, rules }, only ? { ...options, only, exclude: [] } : options);
  }

  /** Undefined if the planner refuses these repairs, as when their captures wait for each other. */
  tryToPlan(repairs: Repairs, only?: string[]): Plan | undefined {
    try {
      return this.plan(repairs, only);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  async play(plan: Plan): Promise<Result[]> {
    const { toSuite, log, budget, signal, onRequest } = this.setup;
    const steps = stepsOf(plan).filter(({ skip }) => !skip);
    const tests = steps.filter(({ kind }) => kind !== 'cleanup');
    const deletes = steps.filter((step) => step.kind === 'http' && step.creates);
    if (this.requests + tests.length + deletes.length > budget) throw new Stopped('budget');
    if (!steps.some((step) => step.kind === 'http' && step.origin === 'inferred')) return [];

    if (signal?.aborted) throw new Stopped('interrupt');
    this.rounds += 1;
    const suite = await toSuite(plan);
    const runner = new Runner(suite, { ...this.setup.runner, leftovers: this.left.leftovers });
    const results: Result[] = [];
    const onResult = (result: Result): void => {
      results.push(result);
      log.learn(result);
      if (!result.request) return;
      this.requests += 1;
      this.#wasAnswered ||= result.reply !== undefined;
      this.#firstFailure ??= result.reason;
      onRequest?.();
    };
    const made: StoredRecord[] = [];
    const journal: RecordLog = {
      ...log,
      noteRecords(changes) {
        made.push(...changes.made);
        log.noteRecords(changes);
      },
    };
    const all = listTests(suite.collection);
    const teardown = all.filter(({ phase }) => phase === 'teardown');
    const others = all.filter(({ phase }) => phase !== 'teardown');
    try {
      await runner.play(others, { signal, journal, onResult });
      await runner.play(teardown, { journal, onResult });
    } finally {
      runner.close();
    }
    this.left.noteRound(results, made);
    if (signal?.aborted) throw new Stopped('interrupt');
    return results;
  }

  whyUnanswered(): string | undefined {
    return this.#wasAnswered ? undefined : this.#firstFailure && this.setup.log.mask(this.#firstFailure);
  }

  /** Deletes what earlier rounds could not, as a delete may have been repaired since, or a key learned. */
  async tidyUp(repairs: Repairs): Promise<void> {
    const { api, options, toSuite, runner, log, signal } = this.setup;
    const inPaths = [...repairs.values()].flat().filter(({ location }) => location.in === 'path');
    const keyLenders = inPaths.flatMap(({ source }) => source?.operation ?? []);
    const cleans = this.left.resourcesWith(keyLenders);
    if (cleans.length === 0 || signal?.aborted) return;
    const plan = makePlan(api, this.#overridesWith(repairs), { ...options, cleans });
    const lendsKey = ({ operation = '' }: HttpStep): boolean => keyLenders.includes(operation);
    this.left.identifyAgain(stepsOf(plan).filter(isHttp).filter(lendsKey));
    const suite = await toSuite(plan);
    const removable = recordsFor(suite, this.leftovers().filter(isRemovable));
    if (removable.length === 0) return;
    await cleanUp(suite, removable, { ...runner, leftovers: this.left.leftovers }, { signal, journal: log });
  }

  leftovers(): StoredRecord[] {
    return this.left.leftovers.list();
  }

  #overridesWith(repairs: Repairs): Overrides {
    const { api, overrides } = this.setup;
    const rules = learnedFirst([...toRules(repairs, api, overrides), ...overrides.rules]);
    return { ...overrides, rules, scenarios: [], invariants: [], access: [] };
  }

  #skips(): OperationRule[] {
    const operation = this.setup.options.disposable ? [] : this.left.notToRepeat();
    return operation.length > 0 ? [{ operation, skip: 'it leaves something on the server', placeOf: inMemory }] : [];
  }
}
