// Plays the provider's own steps between the interactions that the verifier sends, and keeps their logins.
import { isAuthVariable } from '../../../../auth/index.js';
import { type Host, type JsonObject, tryParseJson } from '../../../../core/index.js';
import type { JournalWriter, StoredRecord } from '../../../../journal/index.js';
import { type Result, isFailure } from '../../../../model/index.js';
import type { Operation } from '../../../../openapi/index.js';
import {
  type NewmanOptions,
  Runner,
  type Test,
  type VariableScopes,
  stateOf,
  withState,
} from '../../../../run/index.js';
import { type CapturedValue, type FolderState, emptyFolder } from '../../../../runtime/index.js';
import type { Credentials } from '../credentials.js';
import { type ProviderSteps, SIGNED_VARIABLE, SIGNING_FOLDER } from './collection.js';

export type SessionOptions = NewmanOptions & Pick<Host, 'env'>;

/** A fixture whose setup has run. */
export interface LoadedFixture {
  failure?: Result;
  /** Its parameters and what it captured. */
  values: JsonObject;
  unload(): Promise<Result | undefined>;
}

export class ProviderSession {
  readonly #steps: ProviderSteps;
  readonly #journal: Pick<JournalWriter, 'addSecret' | 'learn' | 'noteRecords'>;
  readonly #runner: Runner;
  #scopes?: VariableScopes;
  /** Each interaction begins with these. */
  #afterSetup?: VariableScopes;
  /** What the provider states of the current interaction were given, and what they captured. */
  #captures: CapturedValue[] = [];

  constructor(
    steps: ProviderSteps,
    options: SessionOptions,
    journal: Pick<JournalWriter, 'addSecret' | 'learn' | 'noteRecords'>,
  ) {
    this.#steps = steps;
    this.#journal = journal;
    this.#runner = new Runner(steps.suite, options);
  }

  async setUp(signal?: AbortSignal): Promise<Result[]> {
    const results = await this.#play(this.#steps.setup, { signal });
    this.#afterSetup = this.#scopes;
    return results;
  }

  tearDown(): Promise<Result[]> {
    return this.#play(this.#steps.teardown);
  }

  async load(name: string, parameters: JsonObject): Promise<LoadedFixture> {
    const tests = this.#steps.fixtures.get(name) ?? [];
    const end = tests.findLastIndex(({ role }) => role === 'setup') + 1;
    // A pact is another team's text, so its parameters may set neither a host nor a credential.
    const given = Object.entries(parameters)
      .filter(([variable]) => !this.#steps.hosts.has(variable) && !isAuthVariable(variable))
      .map(([variable, value]) => ({ variable, value, step: name }));
    const kept = this.#captures.filter((earlier) => !given.some(({ variable }) => variable === earlier.variable));
    // A fixture that is only a teardown has something to undo all the same.
    let folder: FolderState = {
      ...emptyFolder(tests[0]?.folders[0] ?? ''),
      captures: [...kept, ...given],
      begun: end === 0,
    };
    const results = await this.#play(tests.slice(0, end), { folder });
    if (end > 0) folder = stateOf(this.#scopes as VariableScopes).folder;
    this.#captures = folder.captures.filter(({ value }) => value !== undefined);
    return {
      failure: results.find(({ verdict, key }) => verdict !== 'passed' && !this.#steps.skipped.has(key)),
      values: Object.fromEntries(this.#captures.map(({ variable, value = null }) => [variable, value])),
      unload: async () => (await this.#play(tests.slice(end), { folder })).find(isFailure),
    };
  }

  /** Gives the credentials for an interaction, or the result that tells why there are none. */
  async sign(operation: Operation | undefined): Promise<Credentials | Result> {
    const signer = this.#steps.signerOf(operation);
    const [result] = await this.#play(signer ? [signer] : [], {
      folder: { ...emptyFolder(SIGNING_FOLDER), captures: this.#captures },
    });
    if (result && isFailure(result)) return result;
    const signed = signer && tryParseJson(String(this.#scopes?.collectionVariables.get(SIGNED_VARIABLE)));
    const given = { headers: Object.entries(this.#steps.suite.headers ?? {}), query: '' };
    const cookies = [...(this.#scopes?.cookies.values() ?? [])];
    return { ...given, ...(signed as object), cookies } as Credentials;
  }

  /** Forgets the values and cookies of an interaction's states. */
  reset(): void {
    this.#captures = [];
    if (!this.#scopes || !this.#afterSetup) return;
    const { logins, createdRecords } = stateOf(this.#scopes);
    this.#scopes = withState(this.#afterSetup, { ...stateOf(this.#afterSetup), logins, createdRecords });
  }

  leftovers(): StoredRecord[] {
    return this.#runner.leftovers();
  }

  close(): void {
    this.#runner.close();
  }

  /** `folder` takes the place of what the runtime remembers of the current folder. */
  async #play(
    tests: Test[],
    { folder, signal }: { folder?: FolderState; signal?: AbortSignal } = {},
  ): Promise<Result[]> {
    // Booting Newman takes seconds, which pacts without fixtures or logins need not pay.
    if (tests.length === 0) return [];
    const before = this.#scopes ?? (await this.#runner.start());
    this.#afterSetup ??= before;
    const scopes = folder ? withState(before, { ...stateOf(before), folder }) : before;
    const played = await this.#runner.play(tests, { scopes, signal, journal: this.#journal });
    this.#scopes = played.scopes;
    // Most of these results are never written, but an interaction may show a credential that they hold.
    for (const result of played.results) this.#journal.learn(result);
    return played.results;
  }
}
