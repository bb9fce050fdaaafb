import type { Journal } from '../../journal/index.js';
import type { Result } from '../../model/index.js';

/** The reasons, by id, for the items of a batch that were not stored. */
export type Refusals = Map<string, string>;

/**
 * The part of a delivery that is specific to one test management system. `Run` is plain JSON: it is saved between
 * attempts. An `Item` is what the system stores as one result, and has the same id in every attempt. An error ends the
 * delivery, except that a `ServiceError` with status 400, 413 or 422 from `send` splits the batch.
 */
export interface Destination<Run, Item extends { id: string } = Result> {
  /** As people write it: `Qase`. */
  name: string;
  /** Tells this account, project and chosen run from any other. It holds no credential. */
  target: string;
  batchSize: number;
  /** What there is to send, in order. It calls no service. */
  items(journal: Journal): Iterable<Item>;
  /** One line for a dry run. */
  describe(item: Item): string;
  /**
   * Creates the run, or reads the chosen one. With `mayExist`, an earlier attempt may have created it and lost the
   * reply. Undefined if there is nothing to send and the system has no empty runs.
   */
  open(journal: Journal, mayExist: boolean): Promise<Run | undefined>;
  /** A batch is sent again if its reply was lost, or if waybill stopped before it recorded the reply. */
  send(run: Run, batch: Item[]): Promise<Refusals | void>;
  /** Absent if the run is to stay open. */
  complete?(run: Run): Promise<void>;
  /** Where people see the run. */
  links(run: Run): Promise<string[]>;
}
