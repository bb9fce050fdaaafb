// Explains an unexpected error status, and suggests an override that may avoid it.
import {
  type Json,
  type Keys,
  type ServerMessage,
  literal,
  namesIn,
  serverMessage,
  toJsonPath,
  toText,
  variable,
} from '../../core/index.js';
import { type Result, isVariation } from '../../model/index.js';
import { MASK } from '../../secrets/index.js';
import { toYaml } from '../yaml.js';
import { AUTH_STATUSES, isLearnable } from './blame.js';
import { type Section, type SentValue, sentValues } from './sent-values.js';
import { failuresOf, statusFindingOf } from './wording.js';

const MAX_SUGGESTED = 5;
const PLACEHOLDER = 'CHANGE ME';
const CREDENTIALS_HINT = 'Give credentials that allow this, with --auth SCHEME=VALUE or --header "Name: value".';
export const LEARN_HINT = 'Try `waybill learn`.';
const MISSING =
  /(?:required (?:property|field|parameter)|missing (?:required )?(?:property|field|parameter)):? ['"`]?([\w-]+)|['"`]?\b([\w-]+)['"`]? (?:field )?(?:is (?:a )?required|is missing|(?:is )?not present)|\bno ([\w-]+) (?:given|provided|specified)/gi;

interface Refusal {
  /** The server's own words. */
  message?: string;
  hint?: string;
  /** An overrides file to start from. */
  override?: string;
}

/** What the server said with an error status that the test did not expect, and what the user can do about it. */
export function refusalOf(result: Result): Refusal {
  const { request, reply, operation, verdict } = result;
  if (verdict !== 'failed' || !request || !reply || reply.status < 400) return {};
  if (operation && !statusFindingOf(result)) return {};

  const complaint = serverMessage(reply.body ?? '');
  const message = complaint.text || undefined;
  const ofActor = actorHint(result, reply.status);
  if (ofActor) return { message, hint: ofActor };
  const sent = operation ? sentValues(request, operation.key) : [];
  if (AUTH_STATUSES.includes(reply.status)) {
    // A login carries its credentials in its body.
    const isLogin = sent.some(({ section, value }) => section === 'body' && value === MASK);
    if (!isLogin || reply.status === 403) return { message, hint: CREDENTIALS_HINT };
  }
  if (reply.status === 429) return { message, hint: 'Slow the run down with --delay-request.' };
  // A probe is wrong on purpose, and a test of access repeats the usual request, so neither gets an override.
  if (reply.status >= 500 || !operation || isVariation(result)) return { message };
  // No `operation` rule applies to a hand-written request. If the spec forbids the request, the findings say what
  // to fix.
  if (result.handWritten || failuresOf(result).some(({ side }) => side === 'request')) return { message };

  const named = namedFields(sent, complaint);
  const isChained = ({ value }: SentValue): boolean =>
    value !== MASK && result.inputs.some((input) => input.value === toText(value));
  const suspects = sent.filter((field) => field.section !== 'headers' && !isChained(field));
  const fields = named.length > 0 ? named : suspects.slice(0, MAX_SUGGESTED);

  const rule: Record<string, Json> = { operation: operation.id ?? operation.key };
  for (const { section, keys, value } of fields) {
    const key = section === 'body' ? toJsonPath(keys) : String(keys[0]);
    // A secret belongs in a variable, not in the file.
    rule[section] = {
      ...(rule[section] as object),
      [key]: value === MASK ? variable(String(keys.at(-1))) : literal(value),
    };
  }
  if (fields.length === 0) rule.skip = `the server answers ${reply.status}`;
  const hint =
    fields.length > 0
      ? 'If the server needs other values, put them into an overrides file:'
      : 'If this server cannot serve it, say so in an overrides file:';
  const hints = [reply.status === 401 && CREDENTIALS_HINT, isLearnable(result) && LEARN_HINT, hint];
  return {
    message,
    hint: hints.filter(Boolean).join(' '),
    override: toYaml({ overrides: [rule] }),
  };
}

/** `--auth` gives only the default actor's credentials, and no `operation` rule changes what an actor may do. */
function actorHint({ actor, access }: Result, status: number): string | undefined {
  const isAboutWho = AUTH_STATUSES.includes(status) || (access !== undefined && status === 404);
  if (!isAboutWho) return undefined;
  const check = actor && `Check the credentials and the rights of ${actor}, under \`actors\` in the overrides.`;
  if (!access) return check;
  const correct = 'If the server is right, correct the row under `access`.';
  return `${check ?? "Check the rights of the run's own credentials."} ${correct}`;
}

/** The fields that the server names: those it lists, else those in its sentence. Some may not have been sent. */
function namedFields(sent: SentValue[], { text, fields }: ServerMessage): SentValue[] {
  const defaultSection: Section = sent.some(({ section }) => section === 'body') ? 'body' : 'query';
  const missing = [...text.matchAll(MISSING)].map((match) => match.slice(1).find(Boolean) as string);
  const listed = (fields.length > 0 ? fields : missing.filter((name) => !isCommonWord(name))).flatMap((name) => {
    // An item of a list stands for the list.
    const steps = name
      .replace(/[./[]\d+\]?$/, '')
      .split(/[./[\]#$]+/)
      .filter(Boolean);
    let section: Section = defaultSection;
    if (steps.length > 1 && /^(body|query|path)$/.test(steps[0] ?? '')) section = steps.shift() as Section;
    const found = sent.filter(({ keys }) => normalised(keys.slice(-steps.length)) === normalised(steps));
    if (found.length > 0 || steps.length === 0) return found.slice(0, 1);
    const keys = steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
    return [{ section, keys, value: PLACEHOLDER }];
  });
  if (listed.length > 0) return listed;

  const isNamed = namesIn(text);
  return sent
    .filter(({ keys }) => isNamed(String(keys.findLast((key) => typeof key === 'string') ?? '')))
    .slice(0, MAX_SUGGESTED);
}

function isCommonWord(name: string): boolean {
  return /^(field|value|body|parameter|property|it|this|authentication|payment)$/i.test(name);
}

/** Servers write `first_name` and `FirstName` for the same field. */
function normalised(keys: Keys): string {
  return keys.join('.').replace(/[_-]/g, '').toLowerCase();
}
