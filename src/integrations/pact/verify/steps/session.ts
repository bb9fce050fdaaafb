// One Newman run that stands still while the verifier works, and keeps its logins in between.
import { AUTH_PREFIX } from '../../../../auth/index.js';
import { type Host, type JsonObject, tryParseJson } from '../../../../core/index.js';
import type { JournalWriter, RunEnd } from '../../../../journal/index.js';
import { type Result, isFailure } from '../../../../model/index.js';
import type { Operation } from '../../../../openapi/index.js';
import {
  type Lane,
  Leftovers,
  type Memory,
  type NewmanOptions,
  type Test,
  commandsOf,
  openLane,
  stateOf,
  withPlaces,
  withState,
} from '../../../../run/index.js';
import type { Slot, State } from '../../../../runtime/index.js';
import type { Credentials } from '../credentials.js';
import { type ProviderSteps, SIGNED_VARIABLE, SIGNING_FOLDER } from './collection.js';

export type SessionOptions = NewmanOptions & Pick<Host, 'env'>;

/** A fixture that was begun. */
export interface LoadedFixture {
  failure?: Result;
  /** Its parameters and what it captured. */
  values: JsonObject;
  unload(): Promise<Result | undefined>;
}

export class Session {
  readonly #leftovers = new Leftovers();
  #lane?: Lane;
  #memory?: Memory;
  /** What Setup left: each interaction begins with it. */
  #base?: Memory;
  /** What the states of the interaction in hand were given, and captured. */
  #slots: Slot[] = [];

  constructor(
    private readonly steps: ProviderSteps,
    private readonly newman: SessionOptions,
    private readonly journal: Pick<JournalWriter, 'addSecret' | 'learn'>,
  ) {}

  async setUp(stop?: AbortSignal): Promise<Result[]> {
    const results = await this.#play(this.steps.setup, { stop });
    this.#base = this.#memory;
    return results;
  }

  tearDown(): Promise<Result[]> {
    return this.#play(this.steps.teardown);
  }

  async load(name: string, parameters: JsonObject): Promise<LoadedFixture> {
    const tests = this.steps.fixtures.get(name) ?? [];
    const end = tests.findLastIndex(({ role }) => role === 'setup') + 1;
    // A pact is another team's text: it must not say where credentials go, or which.
    const given = Object.entries(parameters)
      .filter(([variable]) => !this.steps.hosts.has(variable) && !variable.startsWith(AUTH_PREFIX))
      .map(([variable, value]) => ({ variable, value, step: name }));
    const slots = [
      ...this.#slots.filter((slot) => !given.some(({ variable }) => variable === slot.variable)),
      ...given,
    ];
    // A fixture that is only a teardown has something to undo all the same.
    let folder: State['folder'] = { name: tests[0]?.folders[0] ?? '', slots, begun: end === 0 };
    const results = await this.#play(tests.slice(0, end), { folder });
    if (end > 0) ({ folder } = stateOf(this.#memory as Memory));
    // The other slots are the fates of steps, which the next fixture must not inherit.
    this.#slots = folder.slots.filter(({ variable, value }) => value !== undefined && !variable.startsWith('{'));
    return {
      failure: results.find(({ verdict, key }) => verdict !== 'passed' && !this.steps.skipped.has(key)),
      values: Object.fromEntries(this.#slots.map(({ variable, value = null }) => [variable, value])),
      unload: async () => (await this.#play(tests.slice(end), { folder })).find(isFailure),
    };
  }

  /** Gives the credentials for an interaction, or the result that tells why there are none. */
  async sign(operation: Operation | undefined): Promise<Credentials | Result> {
    const signer = this.steps.signerOf(operation);
    const [result] = await this.#play(signer ? [signer] : [], { folder: { name: SIGNING_FOLDER, slots: this.#slots } });
    if (result && isFailure(result)) return result;
    const signed = signer && tryParseJson(String(this.#memory?.collectionVariables.get(SIGNED_VARIABLE)));
    const given = { headers: Object.entries(this.steps.suite.headers ?? {}), query: '' };
    const cookies = [...(this.#memory?.cookies.values() ?? [])];
    return { ...given, ...(signed as object), cookies } as Credentials;
  }

  /** Forgets the values and cookies of an interaction's states. */
  reset(): void {
    this.#slots = [];
    if (!this.#memory || !this.#base) return;
    const { logins, ledger } = stateOf(this.#memory);
    this.#memory = withState(this.#base, { ...stateOf(this.#base), logins, ledger });
  }

  leftovers(): RunEnd['leftovers'] {
    return this.#leftovers.list();
  }

  close(): void {
    this.#lane?.close();
  }

  async #play(tests: Test[], { stop, ...state }: Partial<State> & { stop?: AbortSignal } = {}): Promise<Result[]> {
    if (tests.length === 0) return [];
    const { suite } = this.steps;
    // Booting Newman takes seconds, which pacts without fixtures or logins need not pay.
    const { name, collection, baseUrl, variables, globals, headers } = suite;
    this.#lane ??= openLane({
      suite: { name, collection: { ...collection, item: [] }, baseUrl, variables, globals, headers },
      newman: { ...this.newman, iterationData: [], iterationCount: 1 },
      rules: {},
    });
    const before = this.#memory ?? (await this.#lane.ready);
    this.#base ??= before;
    const results: Result[] = [];
    const end = await this.#lane.work(
      { tests, iteration: 0, memory: withState(before, { ...stateOf(before), ...state }) },
      {
        addSecret: this.journal.addSecret,
        learn: this.journal.learn,
        track: (note) => this.#leftovers.track(name, note),
        record: (result) => {
          this.journal.learn(result);
          results.push(withPlaces(result, suite));
        },
        stop: stop ?? new AbortController().signal,
        turn: async () => true,
        command: commandsOf(suite, this.newman.env, this.journal.addSecret),
        keep: () => undefined,
        skip: () => undefined,
      },
    );
    this.#memory = end.memory;
    return results;
  }
}
