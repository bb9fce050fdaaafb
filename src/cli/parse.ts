import yargs, { type Argv, type Options as YargsOption } from 'yargs';
import manifest from '#package' with { type: 'json' };
import { type Option, type Options, choice, flagOf, reading, variableOf } from '../config/index.js';
import type { Diagnostic } from '../core/index.js';
import { type Command, usageOf } from './command.js';
import { extractNewmanFlags } from './newman-flags.js';
import { misuse, needsValue, unknownCommand, usageError } from './usage-errors.js';

/** Every command takes these. `main` handles them, so no command gets their values. */
export const globalOptions = {
  color: { kind: choice('auto', 'on', 'off'), value: 'auto|on|off', scope: 'none', describe: 'Colour in the output' },
} satisfies Options;

type CommandLine =
  | { command?: undefined; text: string }
  | { command: Command; flags: Record<string, unknown>; args: string[]; color?: unknown; warnings: Diagnostic[] };

/** The command and its flags as they were typed, or the help or version to print. */
export async function parseCommandLine(typed: string[], commands: Command[], columns = 120): Promise<CommandLine> {
  const line = typed[0] === 'help' ? [...typed.slice(1), '--help'] : typed;
  const command = commands.find(({ name }) => name.split(' ').every((word, at) => line[at] === word));
  const options: Options = { ...command?.options, ...globalOptions };
  const extracted =
    'reporterOptions' in options ? extractNewmanFlags(line) : { args: line, reporterOptions: {}, warnings: [] };

  const parser = yargs()
    .scriptName('waybill')
    .locale('en')
    .wrap(Math.min(columns, 120))
    .parserConfiguration({
      'greedy-arrays': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'dot-notation': false,
      'camel-case-expansion': false,
    })
    // yargs' own help would take an argument named `help` for a request.
    .help(false)
    .option('help', { type: 'boolean', description: 'Show this help' })
    .alias({ help: 'h' })
    .strictOptions()
    .fail((message) => {
      throw usageError(message, options, command);
    });
  // yargs' notes on types would call every value a string. @types/yargs lacks this method.
  (parser as unknown as { usageConfiguration(settings: object): void }).usageConfiguration({ 'hide-types': true });
  // Pact's own commands take `--version 1.2`. To print waybill's and exit with 0 would be a yes to `can-i-deploy`.
  if (command && 'appVersion' in options) parser.version(false);
  else parser.version(manifest.version).alias({ version: 'v' });
  const group = commands.filter(({ name }) => name.startsWith(`${line[0]} `));
  if (command) describeCommand(parser, command, options);
  else for (const each of group.length > 0 ? group : commands) parser.command(usageOf(each), each.describe);

  let text = '';
  const named = command?.name.split(' ').length ?? Math.min(group.length, 1);
  const asksForText = command || (named > 0 ? /^(-h|--help)$/ : /^(-h|--help|-v|--version)$/).test(line[named] ?? '');
  if (!asksForText) throw named > 0 ? unknownCommand(line[1], group, line[0]) : unknownCommand(line[0], commands);
  const words = extracted.args
    .slice(named)
    .map((word, at, all) => normalizeSwitch(withImpliedValue(word, all[at + 1], options), options));
  const argv = await parser.parseAsync(words, {}, (_error, _argv, output) => {
    text = output;
  });
  if (!command || text || argv.help) return { text: text || (await parser.getHelp()) };

  const { color, ...flags } = Object.fromEntries(
    Object.entries(options).map(([name, { kind }]) => {
      const value = argv[flagOf(name).slice(2)];
      if (kind.arity !== 'switch' && [value].flat().includes(false)) throw needsValue(flagOf(name));
      return [name, Array.isArray(value) && kind.arity !== 'many' ? value.at(-1) : value];
    }),
  );
  if ('reporterOptions' in options) flags.reporterOptions = extracted.reporterOptions;
  const args = checkArguments(argv._.map(String), command);
  const option = command.argument?.option;
  if (option && args.length > 0) {
    flags[option] =
      options[option]?.kind.arity === 'many' ? [...args, ...((flags[option] as string[]) ?? [])] : args[0];
  }
  return {
    command,
    flags,
    args: option ? [] : args,
    color,
    warnings: [...extracted.warnings, ...repeatedFileWarnings(argv)],
  };
}

/**
 * The last of a repeated flag counts, so that `npm run test -- -e prod` works. A user who repeats `--spec` or
 * `--environment` may expect both files to be read, and gets a warning.
 */
function repeatedFileWarnings(argv: Record<string, unknown>): Diagnostic[] {
  const hints = {
    spec: 'To test several, list them under "apis" in waybill.yaml.',
    environment: 'Add values with --env-var or -g.',
  };
  return Object.entries(hints)
    .filter(([name]) => new Set([argv[name]].flat()).size > 1)
    .map(([name, hint]) => ({ code: 'usage', message: `Only the last ${flagOf(name)} is used`, hint }));
}

function describeCommand(parser: Argv, command: Command, options: Options): void {
  const { argument, examples = [] } = command;
  const about = argument ? `\n\n${argument.name}: ${argument.describe}` : '';
  parser.usage(`$0 ${usageOf(command)}\n\n${command.describe}${about}`);
  for (const [name, option] of Object.entries(options)) {
    if (option.spelling) parser.epilog(`${option.spelling}: ${option.describe}`);
    else parser.option(flagOf(name).slice(2), toYargs(option));
  }
  // The example is an option of two words, since that shows how flag, variable and key differ.
  const [shown] =
    Object.entries(options).find(
      ([name, { scope, spelling }]) => /[A-Z]/.test(name) && scope !== 'none' && !spelling,
    ) ?? [];
  if (shown) {
    parser.epilog(
      `${flagOf(shown)} is also the variable ${variableOf(shown)} and the key ${shown} of waybill.yaml, and so on.`,
    );
  }
  for (const example of examples) parser.epilog(`Example: $0 ${command.name} ${example}`);
}

function toYargs({ kind, alias, value, describe, default: usual }: Option): YargsOption {
  const notes = [kind.arity === 'many' && 'repeatable', usual !== undefined && `default: ${String(usual)}`].filter(
    Boolean,
  );
  const description = `${value ? `<${value}> ` : ''}${describe}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
  if (kind.arity === 'switch') return { alias, description, type: 'boolean' };
  return { alias, description, type: 'string', nargs: 1, array: kind.arity === 'many' };
}

/** A flag that may stand without a value gets the one that it then means. */
function withImpliedValue(word: string, next: string | undefined, options: Options): string {
  const bare = Object.entries(options).find(([name]) => flagOf(name) === word)?.[1].bare;
  return bare !== undefined && (next ?? '-').startsWith('-') ? `${word}=${bare}` : word;
}

/** yargs reads `--read-only=yes` as false. */
function normalizeSwitch(word: string, options: Options): string {
  const [flag, value] = word.split(/=(.*)/s);
  const kind = Object.entries(options).find(([name]) => flagOf(name) === flag)?.[1].kind;
  if (kind?.arity !== 'switch' || value === undefined) return word;
  return `${flag}=${String(reading({ raw: value, label: flag ?? '' }, () => kind.read(value)))}`;
}

/** The error does not quote a surplus argument: that is often the rest of a credential with a space in it. */
function checkArguments(args: string[], command: Command): string[] {
  const { argument } = command;
  const most = argument?.many ? Infinity : (argument?.parts?.length ?? Number(argument !== undefined));
  const usage = `Usage: waybill ${usageOf(command)} [flags].`;
  const missing = (argument?.parts ?? (argument?.required ? [argument.name] : []))[args.length];
  if (missing) throw misuse(`The argument "${missing}" is missing`, usage);
  if (args.length <= most) return args;
  const hint = `${usage} Quote a value that holds spaces, and repeat a flag for each of its values.`;
  throw misuse('There are too many arguments', hint);
}
