import { type Colors, NO_COLORS, count, printable, shorten } from '../../core/index.js';
import type { LocatedCheck, LocatedFinding, Message, Result } from '../../model/index.js';
import {
  MARKS,
  anyIndex,
  blameOf,
  describeFinding,
  describeGuesses,
  headlineOf,
  namedGuesses,
  refusalOf,
  sourceOf,
} from '../analysis/index.js';
import { curlLine } from './curl.js';

/** If many items of a list have the same fault, this many get a line each. */
const ITEMS_IN_FULL = 10;

/** Further lines about one finding. */
type Remarks = (finding: LocatedFinding, check: string) => string[];

interface Focus {
  /** Whether a finding is shown. */
  keeps?(finding: LocatedFinding, check: string): boolean;
  remarks?: Remarks;
}

/** Why a test did not pass and what to try, as printable lines. */
export function explain(result: Result, colors: Colors = NO_COLORS, focus: Focus = {}): string[] {
  const { keeps = () => true, remarks = () => [] } = focus;
  const { verdict, inputs, request } = result;
  const failed = failedChecks(result, keeps);
  const { message, hint, override } = refusalOf(result);
  const lines = failed.flatMap((check) => explainCheck(check, colors, remarks));
  if (verdict !== 'failed' || failed.length === 0) lines.unshift(`${MARKS[verdict]} ${printable(headlineOf(result))}`);

  const shown = failed.flatMap(({ findings }) => findings);
  const guesses = namedGuesses(result);
  if (message) lines.push(`The server said: ${colors.yellow(printable(message))}`);
  lines.push(...blameOf(result, shown).map((line) => printable(line)));
  if (guesses.length > 0) lines.push(printable(`Guessed ${describeGuesses(guesses)}`));
  for (const { variable, value, step } of inputs) {
    lines.push(colors.dim(printable(`Used ${variable} = ${shorten(value, 80)}, from "${step}"`)));
  }
  if (request) lines.push(colors.cyan(curlLine(request)));
  if (hint) lines.push('', printable(hint));
  for (const line of override?.trimEnd().split('\n') ?? []) lines.push(colors.green(`  ${printable(line)}`));
  return lines;
}

/** With only the findings that are kept, and without the checks that this leaves empty. */
function failedChecks({ checks }: Result, keeps: NonNullable<Focus['keeps']>): LocatedCheck[] {
  return checks.flatMap((check) => {
    if (check.status !== 'failed') return [];
    const findings = check.findings.filter((finding) => keeps(finding, check.name));
    return findings.length === 0 && check.findings.length > 0 ? [] : { ...check, findings };
  });
}

function explainCheck({ name, findings }: LocatedCheck, colors: Colors, remarks: Remarks): string[] {
  const places = foldItems(findings).flatMap(({ finding, likewise }) => {
    const source = sourceOf(finding);
    const text = describeFinding(finding, name);
    // The finding of a failed command holds the last lines of its output.
    const [first = '', ...output] = finding.part === 'script' ? text.split('\n') : [text];
    const line = `  • ${printable(first)}${source ? colors.dim(`  (${printable(source)})`) : ''}`;
    if (likewise.length > 0) output.push(`Likewise at ${count(likewise.length, 'more place')}: ${likewise.join(', ')}`);
    const more = [...output.map((one) => printable(one)), ...remarks(finding, name)];
    return [line, ...more.map((remark) => colors.dim(`    ${remark}`))];
  });
  return [colors.red(`${MARKS.failed} ${printable(name)}`), ...places];
}

/** Past `ITEMS_IN_FULL`, the places of a repeated fault go into `likewise`, so that the other faults stay in sight. */
function foldItems(findings: LocatedFinding[]): { finding: LocatedFinding; likewise: string[] }[] {
  const kinds = new Map<string, { size: number; likewise: string[] }>();
  return findings.flatMap((finding) => {
    const { at, side, part, expected, actualType } = finding;
    if (at === undefined) return { finding, likewise: [] };
    const key = JSON.stringify([anyIndex(at), side, part, expected, actualType]);
    const kind = kinds.get(key) ?? { size: 0, likewise: [] };
    kinds.set(key, kind);
    kind.size += 1;
    if (kind.size < ITEMS_IN_FULL) return { finding, likewise: [] };
    if (kind.size === ITEMS_IN_FULL) return { finding, likewise: kind.likewise };
    kind.likewise.push(at);
    return [];
  });
}

/** The request and its reply, much as they went over the wire. */
export function transcript({ request, reply, reason }: Result): string {
  const show = (first: string, { headers, body, bytes, cut }: Message): string => {
    let lacking = '';
    if (cut) lacking = `\n[cut: ${bytes} bytes in all]`;
    else if (body === undefined && bytes > 0) lacking = `[${bytes} bytes]`;
    return [first, ...headers.map(([name, value]) => `${name}: ${value}`), '', (body ?? '') + lacking].join('\n');
  };
  const sent = request ? show(`${request.method} ${request.url}`, request) : 'Nothing was sent.';
  const received = reply ? show(`HTTP ${reply.status}`, reply) : `No reply: ${reason}`;
  return `${sent.trimEnd()}\n\n${received.trimEnd()}\n`;
}
