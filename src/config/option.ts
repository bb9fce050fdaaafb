import type { Kind } from './kinds.js';

/** One setting. From this come its flag, its help, its variable, its key in waybill.yaml and its row in the manual. */
export interface Option {
  kind: Kind<unknown, unknown>;
  describe: string;
  /** What stands for its value in the help: `FILE`. */
  value?: string;
  /** A letter. */
  alias?: string;
  /** What its flag means without a value. */
  bare?: string;
  default?: string | number | boolean | string[];
  /** In waybill.yaml it is relative to that file, unless it is a URL. For a map: the keys that are paths. */
  path?: boolean | RegExp;
  /**
   * Where waybill.yaml may hold it. `api`: anywhere, as each API has its own. `run`, the default: at the top and in
   * an environment. `top`: only there. `none`: nowhere.
   */
  scope?: 'api' | 'run' | 'top' | 'none';
  /** As a flag it takes the place of the spec, like `collection`. Set in another way, it yields to any source. */
  isSource?: boolean;
  /** How it is written on the command line, when that is not one flag of its name. */
  spelling?: string;
  /** Whether one entry of a map is used, given the settings before it. An unused one may name a missing variable. */
  uses?(key: string, earlier: Record<string, unknown>): boolean;
}

/** Options by their name in camelCase. */
export type Options = Record<string, Option>;

type Types<O extends Option> = NonNullable<O['kind']['types']>;

/** Options as a caller gives them. */
export type Given<T extends Options> = { [Name in keyof T]?: Types<T[Name]>['given'] };

/** Options once they are read. A map is always there, and so is what has a default. */
export type Values<T extends Options> = {
  [Name in keyof T]:
    | Types<T[Name]>['value']
    | (T[Name] extends { default: unknown }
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
