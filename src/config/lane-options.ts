import type { Json } from '../core/index.js';
import { Expected, type Kind, integer, toggle } from './kinds.js';
import type { Options } from './option.js';

const MAX_LANES = 64;
const MAX_SHARDS = 1000;

export function toShard(written: Json): { index: number; count: number } {
  const [, index = 0, count = 0] = (
    /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(typeof written === 'string' ? written : '') ?? []
  ).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new Expected(`i/n, such as 2/3, with i from 1 to n and n at most ${MAX_SHARDS}`);
}

const shard: Kind<string> = {
  arity: 'one',
  schema: { type: 'string' },
  read: (raw) => Object.values(toShard(raw)).join('/'),
};

const rate: Kind<number> = {
  arity: 'one',
  schema: { anyOf: [{ type: 'number', minimum: 0.001 }, { type: 'string' }] },
  read(raw) {
    const number = typeof raw !== 'object' && /^\s*\d*\.?\d+\s*$/.test(String(raw)) ? Number(raw) : 0;
    if (number >= 0.001) return number;
    throw new Expected('a number from 0.001 up, such as 20 or 0.5');
  },
};

/** How a run is split up. */
export const laneOptions = {
  concurrency: { kind: integer(1, MAX_LANES), value: 'N', default: 1, describe: 'Run this many folders side by side' },
  rate: { kind: rate, value: 'N', describe: 'Send at most this many requests a second, over all lanes' },
  shard: { kind: shard, value: 'I/N', describe: 'Run only this share of the folders; "report" merges the shares' },
  independentFolders: {
    kind: toggle,
    describe: 'The top-level folders of a hand-written collection may run in lanes and shards',
  },
} satisfies Options;
