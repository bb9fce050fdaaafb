// How a step speaks to GitHub Actions: workflow commands, and the job summary.
import { appendFile, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { isGitLocation, isUrl } from '../../config/index.js';
import { type Host, type Place, printable, shorten } from '../../core/index.js';

/** GitHub drops a step's whole summary if it is over 1 MiB. */
const SUMMARY_BYTES = 1_000_000;
/** GitHub shows at most this many annotations of each level for one step. */
export const MOST_OF_A_LEVEL = 10;
const LONGEST_LINE = 1000;

export interface Annotation {
  title: string;
  lines: string[];
  place?: Place;
}

export type Annotations = Record<'error' | 'warning' | 'notice', Annotation[]>;

export function printAnnotations(byLevel: Annotations, host: Host): void {
  for (const [level, annotations] of Object.entries(byLevel)) {
    for (const annotation of withinLimit(annotations)) host.out.write(`${toCommand(level, annotation, host)}\n`);
  }
}

/** It is written by default in GitHub Actions, so a summary that cannot be written is only a warning. */
export async function addToJobSummary(render: (room: number) => string, host: Host): Promise<void> {
  if (!host.env.GITHUB_STEP_SUMMARY) return;
  const file = resolve(host.cwd, host.env.GITHUB_STEP_SUMMARY);
  const warn = (why: unknown): unknown => host.err.write(`warning: The job summary was not written (${why}).\n`);
  const room = SUMMARY_BYTES - ((await stat(file).catch(() => undefined))?.size ?? 0);
  if (room <= 0) warn('it is full');
  else await appendFile(file, `\n${render(room)}`).catch((error) => warn(error.code));
}

function withinLimit(annotations: Annotation[]): Annotation[] {
  if (annotations.length <= MOST_OF_A_LEVEL) return annotations;
  const kept = annotations.slice(0, MOST_OF_A_LEVEL - 1);
  return [...kept, { title: 'waybill', lines: [`${annotations.length - kept.length} more are in the job summary.`] }];
}

function toCommand(level: string, { title, lines, place }: Annotation, host: Host): string {
  const escape = (text: string): string => shorten(printable(text), LONGEST_LINE).replaceAll('%', '%25');
  const file = place && inWorkspace(place.file, host);
  const properties = Object.entries({ file, line: file && place?.line, title })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escape(String(value)).replaceAll(':', '%3A').replaceAll(',', '%2C')}`);
  return `::${level} ${properties.join(',')}::${lines.map(escape).join('%0A')}`;
}

/** GitHub knows a file by its path from the root of the checkout. */
function inWorkspace(file: string, { cwd, env }: Host): string | undefined {
  if (isUrl(file) || isGitLocation(file)) return undefined;
  const path = relative(resolve(cwd, env.GITHUB_WORKSPACE ?? ''), resolve(cwd, file));
  return isAbsolute(path) || path.split(sep)[0] === '..' ? undefined : path.split(sep).join('/');
}
