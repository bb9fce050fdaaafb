import type { Kind } from './kinds.js';

/** How the value of an option is read. The options of waybill and those of a service share this. */
export interface OptionRules {
  kind: Kind<unknown, unknown>;
  default?: string | number | boolean | string[];
  /** In waybill.yaml it is relative to that file, unless it is a URL. For a map: the keys that are paths. */
  path?: boolean | RegExp;
  /**
   * Whether the option, or the entry `key` of a map, is needed, given the options that are declared before it. What is
   * not needed is not read, so it may be malformed or name a missing variable.
   */
  isUsed?(earlier: Record<string, unknown>, key: string): boolean;
}

/** One option of waybill. From this come its flag, help, variable, key in waybill.yaml and row in the manual. */
export interface Option extends OptionRules {
  describe: string;
  /** What stands for its value in the help: `FILE`. */
  value?: string;
  /** A letter. */
  alias?: string;
  /** What its flag means without a value. */
  bare?: string;
  /**
   * Where waybill.yaml may hold it. `api`: anywhere, as each API has its own. `run`, the default: at the top and in
   * an environment. `top`: only there. `none`: nowhere.
   */
  scope?: 'api' | 'run' | 'top' | 'none';
  /** As a flag it replaces the spec, like `collection`. Set in another way, it is ignored if any source is set. */
  isSource?: boolean;
  /** How it is written on the command line, when that is not one flag of its name. */
  spelling?: string;
}

/** Options by their name in camelCase. */
export type Options = Record<string, Option>;

type Types<O extends OptionRules> = NonNullable<O['kind']['types']>;

/** Options as a caller gives them. */
export type Given<T extends Options> = { [Name in keyof T]?: Types<T[Name]>['given'] };

/** Options once they are read. A map always has a value, and so has an option that is required or has a default. */
export type Values<T extends Record<string, OptionRules>> = {
  [Name in keyof T]:
    | Types<T[Name]>['value']
    | (T[Name] extends { default: unknown } | { required: object }
        ? never
        : Types<T[Name]>['value'] extends Record<string, unknown>
          ? never
          : undefined);
};

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function variableOf(name: string): string {
  return `WAYBILL_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}
