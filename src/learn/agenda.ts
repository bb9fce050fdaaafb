import type { Knowledge } from './knowledge.js';
import type { Observation } from './observation.js';
import { hasHint } from './propose/index.js';
import { type Found, type Search, searchOptions, searchRepair } from './search/index.js';

/** Says which searches come next: the options of creates, then the creates, then all else. */
export class Agenda {
  /** By operation, the survey after which it was last searched. */
  readonly #searchedAt = new Map<string, number>();
  /** By create, the refused operations for which its options were searched. */
  readonly #optionsTriedFor = new Map<string, Set<string>>();
  /** Blind tries get half of an operation's tries at first, as a later repair may bring the value that it needs. */
  #reserve = 0.5;

  constructor(private readonly knowledge: Knowledge) {}

  async next(): Promise<Search[]> {
    const { knowledge } = this;
    const options = this.#optionSearches();
    if (options.length > 0) return options;

    const due = this.#open().filter(({ operation }) => this.#isDue(operation) && !this.#waits(operation));
    if (due.length === 0 && this.#reserve > 0) {
      this.#reserve = 0;
      this.#searchedAt.clear();
      return this.next();
    }
    const producers = new Set(this.#open().flatMap(({ operation }) => knowledge.relations.producersOf(operation)));
    const first = due.filter(({ operation }) => producers.has(operation));
    const chosen = first.length > 0 ? first : due;
    // A change may borrow only the run's own values, and it takes two surveys to tell those.
    const isFed = (operation: string): boolean =>
      knowledge.relations.producersOf(operation).every((one) => knowledge.latest(one)?.outcome === 'accepted');
    const changesRecords = chosen.some(
      ({ operation, step, result }) => step.writes && !step.creates && (result.request ?? isFed(operation)),
    );
    if (changesRecords && knowledge.surveys === 1) return knowledge.survey().then(() => this.next());
    for (const { operation } of chosen) this.#searchedAt.set(operation, knowledge.surveys);
    return chosen.map(({ operation }) => searchRepair(operation, knowledge, this.#reserve));
  }

  /** The option that was kept may serve only some of the operations that its set had helped. */
  reopen(found: Found[]): void {
    for (const { operation, gains } of found.filter((one) => this.knowledge.repairs.has(one.operation))) {
      for (const gain of gains) this.#optionsTriedFor.get(operation)?.delete(gain);
    }
  }

  #open(): Observation[] {
    return [...this.knowledge.observations.values()].filter(
      ({ outcome }) => outcome === 'refused' || outcome === 'unfilled',
    );
  }

  #isDue(operation: string): boolean {
    const { knowledge } = this;
    const isOpen = ['refused', 'unfilled'].includes(knowledge.latest(operation)?.outcome ?? '');
    return (
      isOpen &&
      !knowledge.hindered.has(operation) &&
      knowledge.hasTries(operation) &&
      this.#searchedAt.get(operation) !== knowledge.surveys
    );
  }

  /** It is not worth a try while one of the operations before it may still be repaired. */
  #waits(operation: string, seen = new Set<string>()): boolean {
    if (seen.has(operation)) return false;
    seen.add(operation);
    return this.knowledge.relations
      .producersOf(operation)
      .some((producer) => this.#isDue(producer) || this.#waits(producer, seen));
  }

  #optionSearches(): Search[] {
    const { knowledge } = this;
    const isAboutState = (observation: Observation): boolean =>
      observation.outcome === 'refused' &&
      !observation.isSecond &&
      !hasHint({ subject: knowledge.subjectOf(observation.operation), observation });
    const refused = this.#open()
      .filter(isAboutState)
      .map(({ operation }) => operation);
    const creates = [...knowledge.observations.values()].filter(
      ({ outcome, step }) => outcome === 'accepted' && step.creates,
    );
    const searches = creates.map(({ operation }) => {
      const tried = this.#optionsTriedFor.get(operation) ?? new Set();
      const dependents = refused.filter((one) => !tried.has(one) && knowledge.relations.dependsOn(one, operation));
      this.#optionsTriedFor.set(operation, new Set([...tried, ...dependents]));
      return { operation, dependents };
    });
    return searches
      .filter(({ operation, dependents }) => dependents.length > 0 && knowledge.hasTries(operation))
      .sort((one, other) => other.dependents.length - one.dependents.length)
      .map(({ operation, dependents }) => searchOptions(operation, dependents, knowledge));
  }
}
