// Which requests can do without a sandbox, and the calls that take the place of their scripts.
import {
  type Collection,
  type Item,
  type SharedArguments,
  activeScripts,
  holdsCode,
  requestsOf,
  sharedArguments,
  stepArguments,
  stepOf,
} from '../../../collection/index.js';
import { cached } from '../../../core/index.js';
import { type RunnableInvariant, type Waybill, create, createBroker } from '../../../runtime/index.js';
import type { Test } from '../../tests.js';
import { type HostScript, hostScript } from './host.js';

/** All the scripts of one request, with those of its collection. */
export type HostScripts = Record<'prerequest' | 'test', HostScript[]>;

export interface PlacedTest {
  test: Test;
  /** Absent if it runs in the sandbox. */
  scripts?: HostScripts;
}

export class OwnSteps {
  readonly #hasScripts: boolean;
  /** Absent if the collection has other scripts than those of this release. */
  readonly #waybill?: Waybill;
  readonly #codedInvariants: RunnableInvariant[];
  readonly #messagesByFolder = new WeakMap<Item, boolean>();

  constructor(collection: Collection) {
    const shared = sharedArguments(collection);
    this.#hasScripts = activeScripts(collection).length > 0;
    this.#waybill = shared && createWaybill(shared);
    this.#codedInvariants = shared?.invariants.flat().filter(holdsCode) ?? [];
  }

  /** Undefined for a test that needs the sandbox. */
  scriptsOf({ item, parents, step }: Test): HostScripts | undefined {
    if (this.#hasScripts && !this.#waybill) return undefined;
    if (parents.some((folder) => activeScripts(folder).length > 0)) return undefined;
    if (activeScripts(item).length === 0) return { prerequest: [], test: [] };
    if (step?.kind === 'message' && !this.#hasOnlyOwnMessages(parents[0] ?? item)) return undefined;
    return this.#callsOf(item, step);
  }

  #callsOf(item: Item, step: Test['step']): HostScripts | undefined {
    const waybill = this.#waybill;
    const args = step && stepArguments(item, step);
    if (!waybill || !args) return undefined;
    const { operation = '' } = args.prepare;
    if (this.#codedInvariants.some(({ operations }) => !operations || operations.includes(operation))) return undefined;

    const before = hostScript('prerequest', ({ pm, setTimeout }) => {
      if (args.first) waybill.start(pm);
      waybill.prepare(pm, args.prepare, setTimeout);
    });
    return { prerequest: [before], test: [hostScript('test', (script) => waybill.judge(script, args.judge))] };
  }

  /** A message step leaves in memory what the next one needs, so those of a folder must all run in one place. */
  #hasOnlyOwnMessages(folder: Item): boolean {
    return cached(this.#messagesByFolder, folder, () =>
      requestsOf(folder).every(({ item }) => {
        const step = stepOf(item);
        return step?.kind !== 'message' || this.#callsOf(item, step) !== undefined;
      }),
    );
  }
}

/** Does what the shared script does. */
function createWaybill({ shared, hasMessages, invariants }: SharedArguments): Waybill {
  const waybill = create('', shared);
  if (hasMessages) waybill.plugIn(createBroker);
  for (const added of invariants) waybill.always(added);
  return waybill;
}
