// What is generated from the tables of options. test/cli/reference.test.ts compares it with the files in the
// repository, and `npm run reference` rewrites them.
import { type Command, usageOf } from '../src/cli/command.js';
import { globalOptions } from '../src/cli/parse.js';
import { type Option, flagOf, variableOf } from '../src/config/index.js';

/** `--out` of `learn` is not the `out` of waybill.yaml, which is that of `build`. */
function isSame([name, { scope }]: [string, Option], [otherName, other]: [string, Option]): boolean {
  return name === otherName && (scope === 'none') === (other.scope === 'none');
}

/** Each option once, as the first command that takes it declares it. */
function allOptions(commands: Command[]): [string, Option][] {
  const all = commands.flatMap(({ options }) => Object.entries(options));
  return all.filter((one, at) => all.findIndex((other) => isSame(one, other)) === at);
}

export function configSchema(commands: Command[]): object {
  const options = allOptions(commands).filter(([, { scope }]) => scope !== 'none');
  const ref = (name: string): object => ({ $ref: `#/definitions/${name}` });
  const section = (scopes: string[], more: object = {}): object => {
    const names = options.filter(([, { scope = 'run' }]) => scopes.includes(scope)).map(([name]) => name);
    const properties = { ...Object.fromEntries(names.map((name) => [name, ref(name)])), variables: ref('envVar') };
    return { type: ['object', 'null'], additionalProperties: false, properties: { ...properties, ...more } };
  };
  const named = (description: string, each: object): object => ({
    description,
    type: ['object', 'null'],
    additionalProperties: each,
  });
  const environment = section(['run', 'api'], { apis: ref('apis') });
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'waybill.yaml',
    ...section(['top', 'run', 'api'], {
      apis: ref('apis'),
      environments: named('Named sets of settings. -e chooses one.', environment),
      $schema: { type: 'string' },
    }),
    patternProperties: { '^x-': { description: 'Yours: a place for YAML anchors.' } },
    definitions: {
      apis: named('Several specs or versions: one collection and one suite each.', section(['api'])),
      ...Object.fromEntries(
        options.map(([name, option]) => [
          name,
          { description: option.describe, ...option.kind.schema, default: option.default },
        ]),
      ),
    },
  };
}

const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``;
const table = (rows: string[][]): string =>
  rows
    .flatMap((row, at) => [`| ${row.join(' | ')} |`, ...(at === 0 ? [`|${'---|'.repeat(row.length)}`] : [])])
    .join('\n');

function commandTable(commands: Command[]): string {
  return table([
    ['Command', 'Does'],
    ...commands.map((command) => [code(`waybill ${usageOf(command)}`), command.describe]),
  ]);
}

function optionTable(commands: Command[]): string {
  const rows = [...allOptions(commands), ...Object.entries<Option>(globalOptions)].map(([name, option]) => {
    const { kind, alias, value, spelling, scope, describe, default: usual } = option;
    const flag = spelling ?? `${alias ? `-${alias}, ` : ''}${flagOf(name)}${value ? ` ${value}` : ''}`;
    const takers = commands
      .filter(({ options }) => Object.entries(options).some((other) => isSame([name, option], other)))
      .map((command) => command.name);
    return [
      `${code(flag)}${kind.arity === 'many' ? ' …' : ''}`,
      `${describe}${usual === undefined ? '' : ` (default ${code(String(usual))})`}`,
      takers.length % commands.length === 0 ? 'all' : takers.join(', '),
      scope === 'none' ? '' : `${code(name)}${scope === 'api' ? ' †' : ''}`,
      code(variableOf(name)),
    ];
  });
  return table([['Flag', 'Meaning', 'Commands', '`waybill.yaml`', 'Variable'], ...rows]);
}

/** The page with new tables between its `<!-- generated: NAME -->` and `<!-- end -->` marks. */
export function withTables(page: string, commands: Command[]): string {
  const tables: Record<string, string> = { commands: commandTable(commands), options: optionTable(commands) };
  return page.replace(
    /(<!-- generated: (\w+) -->\n).*?(<!-- end -->)/gs,
    (_, start: string, name: string, end: string) => `${start}${tables[name]}\n${end}`,
  );
}
