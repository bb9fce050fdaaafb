import { isAuthVariable } from '../auth/index.js';
import {
  BRACE,
  type Json,
  type Template,
  VARIABLE,
  mapStrings,
  soleVariable,
  toText,
  tryParseJson,
  valueAt,
  variable,
} from '../core/index.js';
import type { ChainedValue } from '../model/index.js';
import { type Pm, isBuiltIn } from './postman.js';
import { BASE_URL_VARIABLE } from './protocol.js';
import { type Slot, findSlot } from './state.js';

/** A variable without a value. `step` is the root cause; without it, nobody set the variable. */
export interface Gap extends Pick<Slot, 'variable' | 'skipReason' | 'indirect'> {
  step?: string;
}

export interface Sources {
  pm: Pm;
  /** The nearest scope first. */
  slots: Slot[];
  typed: string[];
  /** Values that beat all others. Each variable that is looked up joins them, so it is the same all through a request. */
  settled: Map<string, Json>;
  /** What each text with a variable such as `{{$guid}}` became when it was sent. */
  rolled?: Map<string, string>;
  fallbacks?: Record<string, Json>;
  optional?: string[];
}

/** Fills templates in one pass, so that a value is never read as a template, and keeps account of what was missing. */
export class Values {
  readonly gaps: Gap[] = [];
  readonly inputs: ChainedValue[] = [];
  readonly rolled = new Map<string, string>();
  private readonly expanding = new Set<string>();

  constructor(private readonly sources: Sources) {}

  get(name: string): Json | undefined {
    if (name === BRACE) return '{';
    const { settled, fallbacks } = this.sources;
    if (settled.has(name)) return settled.get(name);
    const found = this.attempt(() => this.find(name));
    const fallback = valueAt(fallbacks, [name]);
    const value = found.value ?? (fallback === undefined ? found.value : fallback);
    if (value === undefined) this.gaps.push(...(found.gaps.length > 0 ? found.gaps : [{ variable: name }]));
    else if (!name.startsWith('$')) settled.set(name, value);
    return value;
  }

  /** A variable's value, if it has one. Lacking it holds nothing up. */
  peek(name: string): Json | undefined {
    return this.attempt(() => this.get(name)).value;
  }

  /** Runs `fill` and hands back its gaps, which then do not count. */
  attempt<T>(fill: () => T): { value: T; gaps: Gap[] } {
    const before = this.gaps.length;
    const value = fill();
    return { value, gaps: this.gaps.splice(before) };
  }

  /** Notes that a variable's value is of no use where it lands. */
  refuse(name: string): void {
    this.gaps.push({ variable: name, step: findSlot(this.sources.slots, name)?.step });
  }

  /** Whether a template is nothing but an optional variable that was never made. */
  isLeftOut(template: Template | undefined): boolean {
    const name = soleVariable(template);
    return name !== undefined && !!this.sources.optional?.includes(name) && (this.peek(name) ?? null) === null;
  }

  text(template: string, escape: (text: string) => string = String): string {
    const rolled = this.sources.rolled?.get(template);
    if (rolled !== undefined) return rolled;
    const plain: string[] = [];
    const filled = template.replace(VARIABLE, (whole, name: string) => {
      const value = this.get(name);
      if (value === null) this.refuse(name);
      const text = value === undefined ? whole : toText(value);
      plain.push(text);
      return escape(text);
    });
    if (template.includes('{{$'))
      this.rolled.set(
        template,
        template.replace(VARIABLE, () => plain.shift() ?? ''),
      );
    return filled;
  }

  /** A variable that stands alone keeps its type. */
  json(template: Template): Json {
    return mapStrings(template, (text) => {
      const name = soleVariable(text);
      if (name === undefined) return this.text(text);
      if (name.startsWith('$')) {
        const made = this.text(text);
        return (this.sources.typed.includes(name) ? tryParseJson(made) : undefined) ?? made;
      }
      const value = this.get(name);
      return value === undefined ? text : value;
    });
  }

  private find(name: string): Json | undefined {
    const slot = findSlot(this.sources.slots, name);
    if (!slot) return this.findOwn(name);
    if (slot.value === undefined) this.gaps.push(slot);
    else this.inputs.push({ variable: name, value: toText(slot.value), step: slot.step });
    return slot.value;
  }

  /** The user's own variables are templates, as everywhere in Postman. */
  private findOwn(name: string): Json | undefined {
    const { pm, typed } = this.sources;
    if (isBuiltIn(name)) return undefined;
    let stored = pm.variables.get(name) as Json | undefined;
    // The collection's empty placeholder would hide a global.
    const isPlaceholder = stored === '' && (name === BASE_URL_VARIABLE || isAuthVariable(name));
    if (isPlaceholder) stored = (pm.globals.get(name) as Json | undefined) || undefined;
    if (stored === undefined) {
      const made = name.startsWith('$') ? pm.variables.replaceIn(variable(name)) : variable(name);
      return made === variable(name) ? undefined : made;
    }
    if (this.expanding.has(name)) return undefined;
    const parsed = typeof stored === 'string' && typed.includes(name) ? tryParseJson(stored) : undefined;
    this.expanding.add(name);
    const { value, gaps } = this.attempt(() => this.json(parsed === undefined ? stored : parsed));
    this.expanding.delete(name);
    this.gaps.push(...gaps);
    return gaps.length > 0 ? undefined : value;
  }
}

export function describeGap({ variable: name, step, indirect }: Gap): string {
  if (step === undefined) return `the variable ${name} is not set`;
  return indirect ? `there is no ${name}, because of "${step}"` : `"${step}" gave no ${name}`;
}
