import { type Given, type Option, type Options, type Settings, toggle } from '../config/index.js';
import type { Host } from '../core/index.js';
import type { Ending } from './exit-code.js';
import type { Interrupts } from './signals.js';

/** What only a process of waybill's own can offer a command. */
export interface OwnProcess {
  interrupts: Interrupts;
  /** To be called when all is loaded and built, and a run's tests begin. */
  beforeTests?(total: number): void;
}

interface CommandContext<T extends Options> extends OwnProcess {
  /** Flags, variables and waybill.yaml together: for each API, or for the only one. */
  apis: [Settings<T>, ...Settings<T>[]];
  /** What the command line alone said. */
  flags: Given<T>;
  /** The positional arguments, unless they are values of an option. */
  args: string[];
  host: Host;
}

/** A command's file is loaded for `--help` too, so the functions that do its work are exported `lazily`. */
export interface Command<T extends Options = Options> {
  /** One word, or two for one of a group: `pact verify`. */
  name: string;
  describe: string;
  /** The positional argument. With `option`, it is another way to give that option. */
  argument?: {
    name: string;
    describe: string;
    required?: boolean;
    many?: boolean;
    option?: keyof T & string;
    /** If it is several that must all be given, their names. */
    parts?: string[];
  };
  options: T;
  examples?: string[];
  handle(context: CommandContext<T>): Promise<Ending | void>;
}

export const suppressExitCode = {
  kind: toggle,
  alias: 'x',
  describe: 'Exit with 0 although tests failed',
} satisfies Option;

export function defineCommand<T extends Options>(command: Command<T>): Command {
  return command as unknown as Command;
}

/** `run [collection]`, `report <dir..>`. */
export function usageOf({ name, argument }: Command): string {
  if (!argument) return name;
  if (argument.parts) return [name, ...argument.parts.map((part) => `<${part}>`)].join(' ');
  const word = `${argument.name}${argument.many ? '..' : ''}`;
  return `${name} ${argument.required ? `<${word}>` : `[${word}]`}`;
}
