// How `init` tells a user of a spec's security schemes.
import {
  authFlag,
  authVariable,
  credentialPlace,
  credentialsFor,
  placeholderFor,
  processVariableFor,
} from '../auth/index.js';
import { count, printable } from '../core/index.js';
import { DEFAULT_ACTOR, type SecurityScheme, operationOf, sendsRequest } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import { yamlScalar } from '../overrides/index.js';
import { type Plan, createUnsetFinder, lackingCredentials, stepsOf } from '../plan/index.js';

const MOST_CHOICES_SHOWN = 5;
const PLACES = { header: 'header', query: 'query parameter', cookie: 'cookie' };

export interface Offer {
  /** For the terminal. */
  lines: string[];
  /** For waybill.yaml. */
  comments: string[];
  /** What goes before a command and after it, to give it enough credentials. */
  variables: string[];
  flags: string[];
}

interface OfferedScheme {
  name: string;
  scheme: SecurityScheme;
  /** Absent if no variable of the process would reach this scheme alone. */
  variable?: string;
}

/** Offers every scheme, except those that the overrides have made needless. */
export function offerCredentials(plan: Plan, api: Api): Offer {
  const names = Object.keys(api.securitySchemes);
  const choices = choicesOf(plan, api);
  const lacking = choices.flat(2);
  const used = stepsOf(plan)
    .filter(sendsRequest)
    .flatMap(({ skip, request }) => (skip ? [] : request.security.flatMap(Object.keys)));
  const unsetIn = createUnsetFinder(plan);
  const isUnset = (scheme: string): boolean => unsetIn(authVariable({ actor: DEFAULT_ACTOR, scheme })).length > 0;
  const offered = Object.entries(api.securitySchemes)
    .filter(([name]) => (used.includes(name) ? lacking.includes(name) : isUnset(name)))
    .map(([name, scheme]): OfferedScheme => ({ name, scheme, variable: ownVariable(name, names) }));
  if (offered.length === 0) return { lines: [], comments: [], variables: [], flags: [] };

  const notes = [...describeChoices(choices), ...offered.flatMap(settingsNote)].map(printable);
  const enough = fewSchemesFor(choices);
  const needed = offered.filter(({ name }) => enough.has(name));
  return {
    lines: ['', 'Credentials, each by its flag or its variable:', ...tableOf(offered), ...notes],
    comments: [
      '',
      '# Credentials. Keep the lines of those that you use, or pass them with --auth.',
      ...notes.map((note) => `# ${note}`),
      '# auth:',
      ...offered.map(toConfigLine),
    ],
    variables: needed.flatMap(({ variable }) => (variable ? `${variable}=…` : [])),
    flags: needed.flatMap(({ name, scheme, variable }) => (variable ? [] : authFlag(name, scheme))),
  };
}

/** For each operation that lacks credentials, the sets of schemes of which it takes any one. */
function choicesOf(plan: Plan, api: Api): string[][][] {
  const byOperation = new Map<string, string[][]>();
  for (const { step, alternatives } of lackingCredentials(plan, api.securitySchemes)) {
    const sets = alternatives.map((all) => all.map(({ scheme }) => scheme));
    byOperation.set(operationOf(step) ?? step.key, sets);
  }
  return [...byOperation.values()];
}

function ownVariable(name: string, schemes: string[]): string | undefined {
  const variable = processVariableFor(name);
  const reached = credentialsFor({ [variable]: '' }, schemes);
  return reached.length === 1 && reached[0]?.scheme === name ? variable : undefined;
}

function fewSchemesFor(choices: string[][][]): Set<string> {
  const chosen = new Set<string>();
  // What an operation has no choice about may serve the others too.
  for (const sets of choices.toSorted((one, other) => one.length - other.length)) {
    if (sets.some((set) => set.every((name) => chosen.has(name)))) continue;
    for (const name of sets[0] ?? []) chosen.add(name);
  }
  return chosen;
}

function describeChoices(choices: string[][][]): string[] {
  if (new Set(choices.flat(2)).size < 2) return [];
  const counts = new Map<string, number>();
  for (const sets of choices) {
    const text = sets.map((set) => set.join(' with ') || 'none').join(', or ');
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const commonest = [...counts].sort(([, one], [, other]) => other - one).slice(0, MOST_CHOICES_SHOWN);
  return commonest.map(([text, total]) => `For ${count(total, 'operation')}: ${text}.`);
}

function settingsNote({ name, scheme }: OfferedScheme): string[] {
  if (scheme.type !== 'oauth2' || (scheme.clientCredentials ?? scheme.password) === undefined) return [];
  const user = scheme.password
    ? [`A user logs in with ${name}=USER:PASSWORD, and its client is ${name}.client=ID:SECRET.`]
    : [];
  return [...user, `A login takes settings too, such as ${name}.audience, ${name}.resource and ${name}.clientId.`];
}

function tableOf(offered: OfferedScheme[]): string[] {
  const rows = offered.map(({ name, scheme, variable = '' }) => ({ flag: authFlag(name, scheme), variable }));
  const width = Math.max(...rows.map(({ flag }) => flag.length));
  return rows.map(({ flag, variable }) => `  ${flag.padEnd(width)}  ${variable}`.trimEnd());
}

function toConfigLine({ name, scheme, variable }: OfferedScheme, index: number): string {
  const place = credentialPlace(scheme);
  const where = scheme.type === 'apiKey' ? printable(`, sent as the ${PLACES[place.in]} ${place.name}`) : '';
  return `#   ${yamlScalar(name)}: \${${variable ?? `CREDENTIAL_${index + 1}`}} # ${placeholderFor(scheme)}${where}`;
}
