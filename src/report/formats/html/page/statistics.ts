// The numbers behind the charts.
import type { Row } from '../model.js';

const MAX_TRACKS = 64;
/** Times are whole milliseconds, so neighbours in one lane may seem to overlap a little. */
const SLACK_MS = 2;

export function groupBy<T>(items: T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  const groups = new Map<unknown, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

export function latenciesOf(rows: Row[]): number[] {
  return rows.flatMap(({ latency }) => latency ?? []).toSorted((a, b) => a - b);
}

/** The smallest of 1, 2, 5, 10, 20, … that is at least `amount`. */
export function roundStep(amount: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(amount, 1)));
  return ([1, 2, 5].find((factor) => factor * power >= amount) ?? 10) * power;
}

/** Buckets from the fastest reply to the slowest, each about 1.5 times as wide as the one before. `to` is exclusive. */
export function histogram(sorted: number[]): { from: number; to: number; replies: number }[] {
  const edges = [0];
  for (let power = 1; (edges.at(-1) ?? 0) <= (sorted.at(-1) ?? -1); power *= 10) {
    edges.push(...[1, 1.5, 2, 3, 5, 7].map((factor) => factor * power).filter(Number.isInteger));
  }
  const buckets = edges.slice(1).map((to, at) => {
    const from = edges[at] ?? 0;
    return { from, to, replies: sorted.filter((latency) => latency >= from && latency < to).length };
  });
  const isUsed = ({ replies }: { replies: number }): boolean => replies > 0;
  return buckets.slice(buckets.findIndex(isUsed), buckets.findLastIndex(isUsed) + 1);
}

/** One track for each lane. Merged shards use the same lane numbers, so tests that overlap go to further tracks. */
export function tracksOf(rows: Row[]): { lane: number; rows: Row[] }[] {
  const tracks: { lane: number; rows: Row[]; end: number }[] = [];
  for (const row of rows.toSorted((a, b) => a.at - b.at)) {
    const { lane = 1, at, ms } = row;
    const own = tracks.filter((track) => track.lane === lane);
    let track = own.find(({ end }) => end <= at + SLACK_MS);
    if (tracks.length >= MAX_TRACKS) track ??= own[0];
    if (!track) {
      track = { lane, rows: [], end: 0 };
      tracks.push(track);
    }
    track.rows.push(row);
    track.end = at + ms;
  }
  return tracks.toSorted((a, b) => a.lane - b.lane);
}
