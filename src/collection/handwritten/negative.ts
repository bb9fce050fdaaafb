// Tells from a hand-written request's own tests whether it means to be refused.
import { cached } from '../../core/index.js';
import type { Item } from '../types.js';
import { scriptText } from '../walk.js';

const COMMENT = /\/\*.*?\*\/|(?<![:'"`])\/\/[^\n]*/gs;
const STATUS = String.raw`(?:response\.(?:code|status)\b|responseCode\.\w+)`;
const ALIAS =
  /\b(?:const|let|var)\s+(?:(\w+)\s*=\s*pm\.response\.code\b|\{[^}]*\b(code)\b[^}]*\}\s*=\s*pm\.response(?!\.))/;
const NAMED_STATUS =
  'ok|success|accepted|redirection|error|clientError|serverError|badRequest|unauthori[sz]ed|forbidden|notFound|notAcceptable|rateLimited';

/** From where an assertion of the status begins, to the end of its statement. */
const ASSERTION = new RegExp(
  [
    String.raw`(?:expect|assert[.\w]*)\([^;\n]{0,200}?${STATUS}`,
    String.raw`(?<=\btests\[[^\n]{0,200}\]\s*=)[^;\n]{0,200}?${STATUS}`,
    String.raw`response\)?\s*\.to(?:\s*\.\w+)*?\s*\.(?:status(?:Code|CodeClass|Reason)?\(|(?:${NAMED_STATUS})\b)`,
  ]
    .map((start) => String.raw`${start}(?:[^;\n]|(?<=[,([])\s*\n|\n(?=\s*\.)){0,400}`)
    .join('|'),
  'g',
);
const SUCCESS =
  /\b(?:2\d\d|30\d|ok|success|accepted|created|no content|redirection)\b|Class\([23]\)|(?:below|lessThan)\(400|<\s*400/i;
const FAILURE = /(?<!(?:below|lessThan)\(|<\s*)\b[45]\d\d\b|\.(?:client)?error\b/i;

/** A collection's script may hold a whole library, and stands above every request. */
const known = new WeakMap<object, string[]>();

/** The nearest script that asserts the status decides. A status from a data file or a variable may be any. */
export function isNegative(nearestFirst: Pick<Item, 'event'>[]): boolean {
  const nearest = nearestFirst
    .map((holder) => cached(known, holder, () => assertionsOf(holder)))
    .find((assertions) => assertions.length > 0);
  return nearest?.some(admitsFailure) ?? false;
}

function assertionsOf({ event = [] }: Pick<Item, 'event'>): string[] {
  const tests = event.filter(({ listen, disabled }) => listen === 'test' && !disabled);
  return tests.flatMap((test) => withoutAlias(scriptText(test).replace(COMMENT, '')).match(ASSERTION) ?? []);
}

/** Spells out a variable that holds the status. */
function withoutAlias(text: string): string {
  const [, named, taken] = ALIAS.exec(text) ?? [];
  const name = named ?? taken;
  return name ? text.replace(new RegExp(String.raw`(?<=\(\s*)${name}\b`, 'g'), 'response.code') : text;
}

function admitsFailure(assertion: string): boolean {
  if (/\.not\b|!==?/.test(assertion)) return SUCCESS.test(assertion);
  return FAILURE.test(assertion) || !SUCCESS.test(assertion);
}
