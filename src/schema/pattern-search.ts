// Matches as JavaScript's engine does, with two differences. It never tries the same part of a pattern twice at one
// place, unless a back reference could make the second try differ. And it counts its steps, so that it can give up.
import { cached } from '../core/index.js';
import type { PatternNode, PatternTree, Repetition } from './pattern-tree.js';

/** Places in the text, by slot. They are kept only for a pattern with back references. */
type Slots = readonly (number | undefined)[];

/** Matches a part of the pattern at a place, and schedules what follows it. */
type Step = (at: number, slots: Slots) => void;

/** The matching of the whole pattern, or of one lookaround. */
interface Pass {
  isBackwards: boolean;
  /** The last is taken first. */
  pending: [Step, number, Slots][];
  /** The places where each step has been tried, 32 to a number. */
  tried: Map<Step, Map<number, number>>;
  found?: Slots;
}

/** What making a step counts for, since it takes memory. */
const STEPS_TO_MAKE = 20;
/** On a text this long, a repetition tries to stop before it tries to go on, so that few ways are pending. */
const LONG_TEXT = 100_000;

const GAVE_UP = new Error('The search has used up its steps.');

/** Whether the pattern matches somewhere in the text, or `undecided` if `maxSteps` are too few to tell. */
export function searchPattern(tree: PatternTree, text: string, maxSteps: number): boolean | 'undecided' {
  try {
    return new Search(tree, text, maxSteps).matches();
  } catch (error) {
    if (error === GAVE_UP) return 'undecided';
    throw error;
  }
}

class Search {
  constructor(
    private readonly tree: PatternTree,
    private readonly text: string,
    private stepsLeft: number,
  ) {}

  matches(): boolean {
    const { tree, text } = this;
    const matchAt = this.toMatcher(tree.root, false);
    const empty = Array.from({ length: tree.slots }, () => undefined);
    const lastStart = tree.isAnchored ? 0 : text.length;
    for (let at = 0; at <= lastStart; at += this.widthAt(at)) if (matchAt(at, empty)) return true;
    return false;
  }

  private spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) throw GAVE_UP;
  }

  private widthAt(at: number): number {
    return (this.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  }

  /** The matcher gives the slots of the first match that begins at a place. */
  private toMatcher(node: PatternNode, isBackwards: boolean): (at: number, slots: Slots) => Slots | undefined {
    const pass: Pass = { isBackwards, pending: [], tried: new Map() };
    const first = this.toStep(node, pass, (_, slots) => {
      pass.found = slots;
      pass.pending.length = 0;
      // Only after a failure is all that was tried known to lead nowhere.
      pass.tried.clear();
    });
    return (at, slots) => {
      pass.found = undefined;
      pass.pending.push([first, at, slots]);
      for (let next = pass.pending.pop(); next; next = pass.pending.pop()) {
        this.spend(1);
        next[0](next[1], next[2]);
      }
      return pass.found;
    };
  }

  /** For a step that several ways lead to. */
  private once(pass: Pass, step: Step): Step {
    if (this.tree.hasReferences) return step;
    return (at, slots) => {
      const tried = cached(pass.tried, step, () => new Map<number, number>());
      const bits = tried.get(at >> 5) ?? 0;
      if (bits & (1 << (at & 31))) return;
      tried.set(at >> 5, bits | (1 << (at & 31)));
      step(at, slots);
    };
  }

  private toStep(node: PatternNode, pass: Pass, next: Step): Step {
    this.spend(STEPS_TO_MAKE);
    switch (node.kind) {
      case 'atom':
        return this.atom(node.expression, pass, next);
      case 'choice':
        return this.choice(node.branches, pass, next);
      case 'repetition':
        return this.round(node, 0, pass, this.once(pass, next));
      case 'group':
        return this.group(node.body, node.slot, pass, next);
      case 'reference':
        return this.reference(this.tree.groups.get(node.name) as number, pass, next);
      case 'look': {
        const matchAt = this.toMatcher(node.body, node.isBehind);
        return (at, slots) => {
          const found = matchAt(at, slots);
          if (node.isNegated === (found === undefined)) pass.pending.push([next, at, found ?? slots]);
        };
      }
    }
  }

  private atom(expression: RegExp, pass: Pass, next: Step): Step {
    const stepsBack = pass.isBackwards && !/^(?:[$^]|\\[bB])$/.test(expression.source);
    return (at, slots) => {
      const start = stepsBack ? at - this.widthAt(at - 2) : at;
      expression.lastIndex = start;
      if (start < 0 || !expression.test(this.text)) return;
      pass.pending.push([next, stepsBack ? start : expression.lastIndex, slots]);
    };
  }

  private choice(branches: PatternNode[][], pass: Pass, next: Step): Step {
    const joined = branches.length > 1 ? this.once(pass, next) : next;
    const firsts = branches.map((parts) => {
      const lastFirst = pass.isBackwards ? parts : [...parts].reverse();
      return lastFirst.reduce((after, part) => this.toStep(part, pass, after), joined);
    });
    firsts.reverse();
    return (at, slots) => {
      for (const first of firsts) pass.pending.push([first, at, slots]);
    };
  }

  /** The step after `count` rounds. That of the next round is made when it is reached, since there may be millions. */
  private round(node: Repetition, count: number, pass: Pass, next: Step): Step {
    const { hasReferences } = this.tree;
    const { length } = this.text;
    // Rounds beyond the length of the text take no character, so their number changes nothing.
    const isOptional = count >= node.min || (count > length && !hasReferences);
    const isEndless = isOptional && node.max - count >= length;
    const stopsFirst = hasReferences ? node.isLazy : length > LONG_TEXT;
    if (count >= node.max) return next;

    let body: Step | undefined;
    const step = this.once(pass, (at, slots) => {
      body ??= this.roundBody(node, isOptional, pass, isEndless ? step : this.round(node, count + 1, pass, next));
      if (isOptional && !stopsFirst) pass.pending.push([next, at, slots]);
      pass.pending.push([body, at, slots]);
      if (isOptional && stopsFirst) pass.pending.push([next, at, slots]);
    });
    return step;
  }

  /** Each round forgets what the groups in it have captured, and an optional one must take a character. */
  private roundBody({ body, firstSlot, slot }: Repetition, isOptional: boolean, pass: Pass, next: Step): Step {
    if (!this.tree.hasReferences) return this.toStep(body, pass, next);
    const first = this.toStep(body, pass, (at, slots) => {
      if (!isOptional || at !== slots[slot]) pass.pending.push([next, at, slots]);
    });
    return (at, slots) => first(at, withSlots(slots, slot, at).fill(undefined, firstSlot, slot));
  }

  private group(body: PatternNode, slot: number, pass: Pass, next: Step): Step {
    if (!this.tree.hasReferences) return this.toStep(body, pass, next);
    const first = this.toStep(body, pass, (at, slots) => {
      const opened = slots[slot] as number;
      pass.pending.push([next, at, withSlots(slots, slot + 1, Math.min(opened, at), Math.max(opened, at))]);
    });
    return (at, slots) => first(at, withSlots(slots, slot, at));
  }

  private reference(slot: number, pass: Pass, next: Step): Step {
    const { text, tree } = this;
    const read = (start = 0, end = 0): string =>
      tree.ignoresCase ? text.slice(start, end).toLowerCase() : text.slice(start, end);
    return (at, slots) => {
      const [from = 0, to = 0] = [slots[slot + 1], slots[slot + 2]];
      const start = pass.isBackwards ? at - (to - from) : at;
      const end = start + (to - from);
      this.spend((to - from) >> 6);
      if (start < 0 || read(start, end) !== read(from, to)) return;
      pass.pending.push([next, pass.isBackwards ? start : end, slots]);
    };
  }
}

function withSlots(slots: Slots, first: number, ...places: number[]): (number | undefined)[] {
  const changed = [...slots];
  changed.splice(first, places.length, ...places);
  return changed;
}
