// How the formats for people group and word the changes.
import { cached, count, formatPlace } from '../../core/index.js';
import { describeMembers } from '../../report/index.js';
import type { Diff, Hit, SpecChange, Use } from '../types.js';

export type Standing = keyof Diff['counts'];

export const TITLES: Record<Standing, string> = {
  breaking: 'Breaking',
  warning: 'May break',
  accepted: 'Accepted',
  compatible: 'Compatible',
};

const NAMED_OPERATIONS = 6;
const NAMED_HITS = 6;

const firstOf = (names: string[], most: number): string => describeMembers({ size: names.length, names }, most);

/** The changes of one schema or operation that reach the same operations. */
export interface Entry {
  changes: [SpecChange, ...SpecChange[]];
  /** `In replies of GET /pets`. Absent if the changes name their only operation. */
  where?: string;
}

export function entriesOf({ changes }: Diff, standing: Standing): Entry[] {
  const groups = new Map<string, { changes: SpecChange[]; where?: string }>();
  for (const change of changes.filter(({ level, accepted }) => (accepted ? 'accepted' : level) === standing)) {
    const where = describeUses(change);
    cached(groups, `${change.owner}\n${where}`, () => ({ changes: [], where })).changes.push(change);
  }
  return [...groups.values()] as Entry[];
}

/** A webhook is judged as a reply, but has no status and is not called one. */
const wayOf = ({ direction, status }: Use): Use['direction'] =>
  direction === 'reply' && !status ? undefined : direction;

function describeUses({ level, owner, newOwner, uses, hasMoreUses }: SpecChange): string | undefined {
  if (uses.every(({ operation }) => operation === owner)) return undefined;
  const list = (way: Use['direction'], words: string): string[] => {
    const names = [...new Set(uses.filter((use) => wayOf(use) === way).map(({ operation }) => operation))];
    return names.length > 0 ? [`${words}${firstOf(names, NAMED_OPERATIONS)}`] : [];
  };
  const places = [...list(undefined, ''), ...list('request', 'requests to '), ...list('reply', 'replies of ')];
  const successor = newOwner && level !== 'compatible' ? `, where ${newOwner} takes the place of ${owner}` : '';
  return `In ${places.join('; in ')}${hasMoreUses ? ' at least' : ''}${successor}`;
}

export const sentenceOf = ({ at, message }: SpecChange): string => `${at} ${message}`;

export const linesOf = (change: SpecChange): string => `${formatPlace(change.old)} → ${formatPlace(change.new)}`;

/** What is said below a change: whom it hits, and why it is accepted. */
export function remarksOf({ overrides = [], consumers = [], accepted }: SpecChange): [label: string, text: string][] {
  const remarks: [string, string][] = [];
  if (consumers.length > 0) remarks.push(['Hits consumers', describeHits(consumers)]);
  if (overrides.length > 0) remarks.push(['Hits overrides', describeHits(overrides)]);
  if (accepted) remarks.push(['Reason', accepted.reason]);
  return remarks;
}

function describeHits(hits: Hit[]): string {
  const names = hits.map(({ name, detail, place }) => {
    const notes = [detail && `"${detail}"`, place && formatPlace(place)].filter(Boolean);
    return notes.length > 0 ? `${name} (${notes.join(', ')})` : name;
  });
  return firstOf(names, NAMED_HITS);
}

/** `2 breaking changes, 1 warning, 5 compatible changes`. */
export function describeCounts({ counts, changes }: Diff): string {
  if (changes.length === 0) return 'No change';
  const parts = [
    counts.breaking > 0 ? count(counts.breaking, 'breaking change') : 'No breaking change',
    counts.warning > 0 && count(counts.warning, 'warning'),
    counts.accepted > 0 && `${counts.accepted} accepted`,
    counts.compatible > 0 && `${counts.compatible} compatible`,
  ];
  return parts.filter(Boolean).join(', ');
}

export const ACCEPT_HINT = 'If a break is meant, record it: run this diff with --accept "REASON", and commit the file.';

export function describeUnused({ unusedAcceptances: places }: Diff): string | undefined {
  if (places.length === 0) return undefined;
  const names = places.map(formatPlace);
  const [breaks, them] = places.length === 1 ? ['break matches', 'it'] : ['breaks match', 'them'];
  return `${places.length} accepted ${breaks} no change, so you can delete ${them}: ${firstOf(names, 3)}`;
}
