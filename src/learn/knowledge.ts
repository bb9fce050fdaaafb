// All that is known so far: the repairs, what became of each operation, and the values that may be borrowed.
import { cached } from '../core/index.js';
import type { Operation } from '../openapi/index.js';
import { type Plan, createsInsideOwnRecord, toWrite } from '../plan/index.js';
import { type Lent, Pool } from './borrow/index.js';
import { combine } from './changes.js';
import type { Lab } from './lab.js';
import { type Exchange, type Observation, exchangesOf, isSuccess, observe } from './observation.js';
import type { Subject } from './propose/index.js';
import { Relations } from './relations.js';
import type { Change, Repairs } from './types.js';

/** What became of each set of changes that was tried, by `idOf`. */
type Memo = Map<string, Observation | undefined>;

export interface Limits {
  /** For each operation. */
  tries: number;
  /** The names of the headers that the user sets for every request. */
  givenHeaders: string[];
}

export class Knowledge {
  readonly repairs: Repairs = new Map();
  /** From the last survey, which is a run of the whole plan. */
  observations = new Map<string, Observation>();
  exchanges: Exchange[] = [];
  surveys = 0;
  /** The operations that the server takes on their own, but not in the whole run. No value would help them. */
  readonly hindered = new Set<string>();
  /** By operation, what each search has found. A later find may replace a change of an earlier one. */
  readonly #kept = new Map<string, Change[][]>();
  readonly #pool = new Pool();
  readonly #tries = new Map<string, number>();
  readonly #memos = new Map<string, Memo>();
  #relations?: Relations;

  constructor(
    private readonly lab: Lab,
    /** Those of the file that an earlier `learn` wrote. Each is tried first. */
    readonly earlier: Repairs,
    private readonly limits: Limits,
  ) {}

  get relations(): Relations {
    this.#relations ??= new Relations(this.lab.contextFor(this.repairs));
    return this.#relations;
  }

  keep(operation: string, changes: Change[]): void {
    this.#setKept(operation, [...(this.#kept.get(operation) ?? []), changes]);
  }

  /** Without `changes`, it drops all that was kept for the operation. */
  drop(operation: string, changes?: Change[]): void {
    const rest = this.#kept.get(operation)?.filter((kept) => changes !== undefined && kept !== changes);
    this.#setKept(operation, rest ?? []);
  }

  async survey(): Promise<void> {
    const { exchanges, observations } = await this.#play(this.lab.plan(this.repairs));
    for (const [operation, { outcome, step }] of observations) {
      if (outcome === 'refused') this.spendTry(operation);
      // An operation that is not sent again, as it left something, is as it was.
      const before = this.observations.get(operation);
      if (step.skip && before) observations.set(operation, before);
    }
    Object.assign(this, { exchanges, observations, surveys: this.surveys + 1 });
  }

  /** These operations and what they need, with `changes` on top of the repairs. Undefined if the planner refuses them. */
  planTries(changes: Repairs, only: string[]): Plan | undefined {
    return this.lab.tryToPlan(this.#with(changes), only);
  }

  async experiment(plan: Plan): Promise<Map<string, Observation>> {
    return (await this.#play(plan)).observations;
  }

  latest(operation: string): Observation | undefined {
    return this.observations.get(operation);
  }

  /** The operations that answered the last survey with a 2xx. */
  reached(): number {
    return this.#reached().size;
  }

  refused(): number {
    return [...this.observations.values()].filter(({ outcome }) => outcome === 'refused').length;
  }

  /** Whether more than `reserve` of its tries are left. */
  hasTries(operation: string, reserve = 0): boolean {
    return (this.#tries.get(operation) ?? 0) < this.limits.tries * (1 - reserve);
  }

  spendTry(operation: string): boolean {
    if (!this.hasTries(operation)) return false;
    this.#tries.set(operation, (this.#tries.get(operation) ?? 0) + 1);
    return true;
  }

  /** Once the first refusal is another, the state of the server is too, and old tries no longer count. */
  memoOf(operation: string, signature = ''): Memo {
    return cached(this.#memos, `${operation} ${signature}`, () => new Map());
  }

  subjectOf(key: string): Subject {
    const { calls, dependencies, disposable = false } = this.relations.context;
    const isAccepted = (name: string): boolean =>
      this.exchanges.some(({ step, result }) => step.name === name && isSuccess(result));
    const call = this.relations.callOf(key);
    const write = toWrite(call, dependencies.of(call).needs, calls);
    return {
      operation: call.operation as Operation,
      call,
      calls,
      sampler: calls.sampler,
      disposable,
      createsInsideOwnRecord: write !== undefined && createsInsideOwnRecord(write),
      givenHeaders: this.limits.givenHeaders,
      isAccepted,
      accepted: [...this.#reached()].map((operation) => this.relations.callOf(operation)),
    };
  }

  /** The values of those replies that can come before a request of this operation. */
  poolFor(operation: string): Lent[] {
    const lenders = new Set([...this.#reached()].filter((lender) => this.relations.mayLend(lender, operation)));
    return this.#pool.all().filter((lent) => lenders.has(lent.operation));
  }

  /** Of the operations that need this one, one from each of two folders. With them, a plan sends it twice. */
  consumersOf(operation: string): string[] {
    const tests = this.exchanges.filter(
      (one) =>
        one.step.role === 'test' && !one.step.skip && this.relations.ancestorsOf(one.operation).includes(operation),
    );
    const folder = this.latest(operation)?.result.folders[0];
    const isBeside = ({ result }: Exchange): boolean => result.folders[0] === folder;
    return [tests.find(isBeside), tests.find((one) => !isBeside(one))].flatMap((one) => one?.operation ?? []);
  }

  #setKept(operation: string, kept: Change[][]): void {
    this.#kept.set(operation, kept);
    if (kept.length > 0) this.repairs.set(operation, kept.reduce(combine));
    else this.repairs.delete(operation);
    this.#relations = undefined;
  }

  #reached(): Set<string> {
    return new Set(this.exchanges.filter(({ result }) => isSuccess(result)).map(({ operation }) => operation));
  }

  #with(changes: Repairs): Repairs {
    const changed = [...changes].map(([operation, more]): [string, Change[]] => {
      const isOnTrial = !this.relations.callOf(operation).writes;
      const tried = more.map((change) => ({ ...change, isOnTrial }));
      return [operation, combine(this.repairs.get(operation) ?? [], tried)];
    });
    return new Map([...this.repairs, ...changed]);
  }

  async #play(plan: Plan): Promise<Pick<Knowledge, 'exchanges' | 'observations'>> {
    const exchanges = exchangesOf(plan, await this.lab.play(plan));
    this.#pool.addRound(exchanges);
    return { exchanges, observations: observe(exchanges, this.lab.setup.log.redact) };
  }
}
