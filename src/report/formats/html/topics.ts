import type { Result } from '../../../model/index.js';
import {
  Blockers,
  type RankedCause,
  type ShownVerdict,
  causesOf,
  describeGuesses,
  headlineOf,
  refusalOf,
  sourceOf,
  warningsOf,
} from '../../analysis/index.js';
import type { RunSummary, Topic } from './model.js';
import { label } from './rows.js';

const MAX_OF_A_KIND = 200;

type Shelf = keyof RunSummary['unlisted'];
type Found = Omit<Topic, 'tests'> & { key: string };

/** Collects the topics of a run's tests, up to `MAX_OF_A_KIND` of each kind and class. */
export class Topics {
  readonly listed: Topic[] = [];
  readonly unlisted: RunSummary['unlisted'] = {};
  readonly #indexes = new Map<string, number>();
  readonly #blockers = new Blockers<string>();
  readonly #sizes = new Map<Shelf, number>();
  readonly #ranked: Map<string, RankedCause & { rank: number }>;

  constructor(causes: RankedCause[]) {
    this.#ranked = new Map(causes.map((cause, rank) => [cause.key, { ...cause, rank }]));
  }

  /** The indexes of the result's topics. `title` is how the tests that it blocks refer to it. */
  add(result: Result, state: ShownVerdict, title: string): number[] {
    this.#blockers.add(result, title);
    const indexes = new Set<number>();
    const overflowing = new Set<Shelf>();
    for (const found of topicsOf(result, state, this.#blockers.of(result))) {
      const index = this.#indexOf(found);
      if (index === undefined) overflowing.add(found.class ?? found.kind);
      else indexes.add(index);
    }
    for (const index of indexes) (this.listed[index] as Topic).tests++;
    for (const kind of overflowing) this.unlisted[kind] = (this.unlisted[kind] ?? 0) + 1;
    return [...indexes];
  }

  #indexOf({ key, kind, title, check, source }: Found): number | undefined {
    const cause = kind === 'failed' ? this.#ranked.get(key) : undefined;
    const group = cause?.class ?? kind;
    const size = this.#sizes.get(group) ?? 0;
    if (!this.#indexes.has(kind + key) && size < MAX_OF_A_KIND) {
      this.#sizes.set(group, size + 1);
      this.#indexes.set(kind + key, this.listed.length);
      this.listed.push({
        kind,
        title: label(title),
        check: check && label(check),
        source: source && label(source),
        tests: 0,
        ...(cause && factsOf(cause)),
      });
    }
    return this.#indexes.get(kind + key);
  }
}

function factsOf(cause: RankedCause & { rank: number }): Partial<Topic> {
  const { rank, guesses, blocked } = cause;
  return {
    class: cause.class,
    rank,
    guessed: label(describeGuesses(guesses)) || undefined,
    blocked: blocked || undefined,
  };
}

function* topicsOf(result: Result, state: ShownVerdict, blocker: string | undefined): Iterable<Found> {
  if (state === 'skipped') yield { kind: state, key: headlineOf(result), title: headlineOf(result) };
  for (const cause of causesOf(result, blocker)) {
    const { key, known, title, check, finding } = cause;
    const kind = known ? 'known' : (state as Topic['kind']);
    // The name of a status check adds nothing to its finding, but the server's reason does.
    const said = finding?.part === 'status' && refusalOf(result).message;
    const subtitle = said ? `The server said: ${said}` : check;
    yield {
      kind,
      class: kind === 'failed' ? cause.class : undefined,
      key,
      title,
      check: subtitle,
      source: finding && sourceOf(finding),
    };
  }
  for (const [key, { title, finding }] of warningsOf(result)) {
    yield { kind: 'warning', key, title, source: finding && sourceOf(finding) };
  }
}
