// Which operations take values from which, with the repairs so far.
import { cached } from '../core/index.js';
import type { Operation } from '../openapi/index.js';
import { type Call, type PlanContext, isDestructive, isOptional } from '../plan/index.js';

export class Relations {
  readonly #calls: Map<string | undefined, Call>;
  readonly #ancestors = new Map<string, string[]>();

  constructor(readonly context: PlanContext) {
    this.#calls = new Map(context.calls.ofOperations.map((call) => [call.operation?.key, call]));
  }

  callOf(operation: string): Call {
    return this.#calls.get(operation) as Call;
  }

  /** The operations whose values it takes, directly or through others. */
  ancestorsOf(operation: string): string[] {
    return cached(this.#ancestors, operation, () => {
      const calls = new Set([this.callOf(operation)]);
      // The set grows as it is walked.
      for (const call of calls) for (const { producer } of this.context.dependencies.before(call)) calls.add(producer);
      return [...calls].slice(1).flatMap((call) => call.operation?.key ?? []);
    });
  }

  /** The operations without whose values it cannot be sent. */
  producersOf(operation: string): string[] {
    const call = this.callOf(operation);
    const required = this.context.dependencies
      .before(call)
      .filter(({ need }) => !need || !isOptional(need.binding, call));
    return required.flatMap(({ producer }) => producer.operation?.key ?? []);
  }

  /** Whether it cannot be sent without a value of `producer`, directly or through others. */
  dependsOn(operation: string, producer: string): boolean {
    const needed = new Set(this.producersOf(operation));
    for (const one of needed) for (const further of this.producersOf(one)) needed.add(further);
    return needed.has(producer);
  }

  /** Whether a request of `lender` can come before one of `borrower`. */
  mayLend(lender: string, borrower: string): boolean {
    if (lender === borrower || this.ancestorsOf(lender).includes(borrower)) return false;
    const call = this.callOf(lender);
    if (!call.writes || call.creates) return true;
    // A harmful write must keep its place at the end.
    return !isDestructive(call.operation as Operation) && !this.context.dependencies.of(call).hazard;
  }
}
