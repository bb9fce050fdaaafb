import { actorVariable, isAuthVariable } from '../auth/index.js';
import {
  BRACE,
  type Json,
  type Template,
  VARIABLE,
  isDynamicVariable,
  mapStrings,
  mayHoldDynamicVariable,
  soleVariable,
  toText,
  tryParseJson,
  valueAt,
  variable,
} from '../core/index.js';
import type { ChainedValue, HttpStep, NameInPath } from '../model/index.js';
import { type HostVariables, isBuiltIn } from './host.js';
import { BASE_URL_VARIABLE } from './protocol.js';
import { type CapturedValue, findCapture } from './state.js';

/** A variable without a value. `step` is the root cause; without it, nobody set the variable. */
export interface MissingVariable extends Pick<CapturedValue, 'variable' | 'skipReason' | 'indirect'> {
  step?: string;
}

interface ValueSources {
  variables: HostVariables;
  /** The nearest scope first. */
  captures: CapturedValue[];
  typed: string[];
  /**
   * Values that beat all others. Each variable that is looked up joins them, so it is the same all through a request.
   */
  resolved: Map<string, Json>;
  /** What each template with a dynamic variable, such as `{{$guid}}`, became when it was sent. */
  dynamicTexts?: Map<string, string>;
  fallbacks?: Record<string, Json>;
  substitutes?: Record<string, string>;
  optional?: string[];
  names?: Record<string, NameInPath>;
  sender?: Pick<HttpStep, 'actor' | 'actorVariables'>;
}

/**
 * Fills templates in one pass, so that a value is never read as a template, and lists the variables that were missing.
 */
export class VariableValues {
  readonly missing: MissingVariable[] = [];
  readonly inputs: ChainedValue[] = [];
  readonly dynamicTexts = new Map<string, string>();
  private readonly expanding = new Set<string>();

  constructor(private readonly sources: ValueSources) {}

  get(name: string): Json | undefined {
    if (name === BRACE) return '{';
    const { resolved, fallbacks } = this.sources;
    if (resolved.has(name)) return resolved.get(name);
    const found = this.tryFill(() => this.find(name));
    const fallback = valueAt(fallbacks, [name]);
    const made = found.value === undefined ? this.substituteFor(name) : found.value;
    const value = fallback === undefined ? made : (made ?? fallback);
    if (value === undefined) this.missing.push(...(found.missing.length > 0 ? found.missing : [{ variable: name }]));
    else if (!isDynamicVariable(name)) resolved.set(name, value);
    return value;
  }

  /** A variable's value, if it has one. It does not count as missing otherwise. */
  peek(name: string): Json | undefined {
    return this.tryFill(() => this.get(name)).value;
  }

  /** Runs `fill` and returns the variables that it missed, without adding them to `missing`. */
  tryFill<T>(fill: () => T): { value: T; missing: MissingVariable[] } {
    const before = this.missing.length;
    const value = fill();
    return { value, missing: this.missing.splice(before) };
  }

  missingAmong(names: string[]): MissingVariable[] {
    return this.tryFill(() => names.map((name) => this.get(name))).missing;
  }

  /** The text that the host holds for a variable, with nothing filled in. */
  stored(name: string): unknown {
    return this.sources.variables.get(name);
  }

  /** Counts a variable as missing, because its value cannot be used where the template puts it. */
  markUnusable(name: string): void {
    this.missing.push({ variable: name, step: findCapture(this.sources.captures, name)?.step });
  }

  /** Whether a template is nothing but an optional variable that has no value. */
  isLeftOut(template: Template | undefined): boolean {
    const name = soleVariable(template);
    return name !== undefined && !!this.sources.optional?.includes(name) && (this.peek(name) ?? null) === null;
  }

  text(template: string, escape: (text: string, name: string) => string = String): string {
    const asSent = this.sources.dynamicTexts?.get(template);
    if (asSent !== undefined) return asSent;
    const plain: string[] = [];
    const filled = template.replace(VARIABLE, (whole, name: string) => {
      const value = this.get(name);
      if (value === null) this.markUnusable(name);
      const text = value === undefined ? whole : toText(value);
      plain.push(text);
      return escape(text, name);
    });
    if (mayHoldDynamicVariable(template)) {
      const unescaped = template.replace(VARIABLE, () => plain.shift() ?? '');
      this.dynamicTexts.set(template, unescaped);
    }
    return filled;
  }

  nameInPath(name: string): NameInPath | undefined {
    return valueAt(this.sources.names, [name]) as NameInPath | undefined;
  }

  /** A variable that stands alone keeps its type. */
  json(template: Template): Json {
    return mapStrings(template, (text) => {
      const name = soleVariable(text);
      if (name === undefined) return this.text(text);
      if (isDynamicVariable(name)) {
        const made = this.text(text);
        return (this.sources.typed.includes(name) ? tryParseJson(made) : undefined) ?? made;
      }
      const value = this.get(name);
      return value === undefined ? text : value;
    });
  }

  private substituteFor(name: string): Json | undefined {
    const substitute = valueAt(this.sources.substitutes, [name]);
    return typeof substitute === 'string' ? this.peek(substitute) : undefined;
  }

  private find(written: string): Json | undefined {
    const { actor = '', actorVariables } = this.sources.sender ?? {};
    const name = actorVariables?.includes(written) ? actorVariable(actor, written) : written;
    const capture = findCapture(this.sources.captures, name);
    if (!capture) return this.findUserVariable(name);
    if (capture.value === undefined) this.missing.push(capture);
    else this.inputs.push({ variable: name, value: toText(capture.value), step: capture.step });
    return capture.value;
  }

  /** The user's own variables are templates, as everywhere in Postman. */
  private findUserVariable(name: string): Json | undefined {
    const { variables, typed } = this.sources;
    if (isBuiltIn(name)) return undefined;
    let stored = variables.get(name) as Json | undefined;
    // The collection's empty placeholder would hide a global.
    const isPlaceholder = stored === '' && (name === BASE_URL_VARIABLE || isAuthVariable(name));
    if (isPlaceholder) stored = (variables.getGlobal(name) as Json | undefined) || undefined;
    if (stored === undefined) {
      if (!isDynamicVariable(name)) return undefined;
      const made = variables.fill(variable(name));
      return made === variable(name) ? undefined : made;
    }
    if (this.expanding.has(name)) return undefined;
    const parsed = typeof stored === 'string' && typed.includes(name) ? tryParseJson(stored) : undefined;
    this.expanding.add(name);
    const { value, missing } = this.tryFill(() => this.json(parsed === undefined ? stored : parsed));
    this.expanding.delete(name);
    this.missing.push(...missing);
    return missing.length > 0 ? undefined : value;
  }
}

export function describeMissing({ variable: name, step, indirect }: MissingVariable): string {
  if (step === undefined) return `the variable ${name} is not set`;
  return indirect ? `there is no ${name}, because of "${step}"` : `"${step}" gave no ${name}`;
}
