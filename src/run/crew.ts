import { InputError, messageOf } from '../core/index.js';
import { TEARDOWN_FOLDER, parseState } from '../runtime/index.js';
import { type SuiteFacts, unsentResult } from './attempt.js';
import { commandsOf } from './command.js';
import type { Desk, Lane, LaneSpec, Stint, StintEnd } from './lane-types.js';
import type { Ledger } from './ledger.js';
import { type Memory, withState } from './memory.js';
import type { Pacer } from './pace.js';
import type { Test } from './tests.js';
import type { RunOptions, RunnableSuite } from './types.js';

export interface CrewOptions {
  suite: SuiteFacts & Pick<RunnableSuite, 'locate' | 'commands'>;
  spec: LaneSpec;
  size: number;
  openLane(spec: LaneSpec): Lane;
  pace: Pacer;
  env?: RunOptions['env'];
}

/** The lanes of one suite. Whatever becomes of a lane, each test that it was given is accounted for. */
export class Crew {
  readonly size: number;
  readonly #options: CrewOptions;
  readonly #lanes: (Lane | undefined)[] = [];

  constructor(options: CrewOptions) {
    this.#options = options;
    this.size = options.size;
  }

  /** Boots every lane, and gives the memory that the run begins with as soon as the first is up. */
  async start(): Promise<Memory> {
    for (let index = 0; index < this.size; index++) this.#lane(index);
    return this.#lane(0).ready.catch(({ message }: Error) => {
      throw new InputError({ code: 'newman-refused', message: `Newman cannot start: ${message.replace(/\s+/g, ' ')}` });
    });
  }

  async work(index: number, stint: Stint, ledger: Ledger): Promise<StintEnd> {
    const { suite, pace, env } = this.#options;
    const { tests, iteration } = stint;
    const stop = tests[0]?.frame === TEARDOWN_FOLDER ? new AbortController().signal : ledger.stop;
    if (stop.aborted) {
      for (const test of tests) ledger.skip(suite, test, iteration);
      return { memory: stint.memory, isCut: false };
    }

    const reports = ledger.reportsOf(suite, this.size > 1 ? index + 1 : undefined);
    let state: unknown;
    let reached = -1;
    const desk: Desk = {
      ...reports,
      stop,
      turn: (mayDrop) => pace(mayDrop ? stop : undefined),
      command: commandsOf(suite, env, reports.addSecret),
      keep: (text) => (state = text),
      record(result) {
        reached = result.order;
        reports.record(result);
      },
      skip(position, refusal) {
        const test = tests[position] as Test;
        reached = test.order;
        ledger.skip(suite, test, iteration, refusal);
      },
    };
    try {
      return await this.#lane(index).work(stint, desk);
    } catch (error) {
      this.#lanes[index]?.close();
      this.#lanes[index] = undefined;
      const reason = `its lane crashed (${messageOf(error)})`;
      const owed = tests.filter(({ order }) => order > reached);
      // A crash after the last result must show too.
      for (const test of owed.length > 0 ? owed : tests.slice(-1)) {
        reports.record(unsentResult(test, iteration, { verdict: 'errored', reason }, suite));
      }
      return { memory: state === undefined ? stint.memory : withState(stint.memory, parseState(state)), isCut: false };
    }
  }

  close(): void {
    for (const lane of this.#lanes) lane?.close();
  }

  #lane(index: number): Lane {
    if (this.#lanes[index]?.isLost?.()) this.#lanes[index] = undefined;
    const lane = (this.#lanes[index] ??= this.#options.openLane(this.#options.spec));
    // A lane that cannot start says so again when it is given work.
    lane.ready.catch(() => undefined);
    return lane;
  }
}
