// openapi-to-postmanv2, as scripts/bundle/converter.js has cut it down to what a skeleton needs.
import { createRequire } from 'node:module';
import type { Item } from '../types.js';

type Converted = { result: boolean; reason?: string; output?: { data: { item: Item[] } }[] };
type Convert = (input: object, options: object, done: (error: unknown, converted?: Converted) => void) => void;

const require = createRequire(import.meta.url);

export function convert(spec: object, options: object): Promise<{ item: Item[] }> {
  return new Promise((resolve, reject) => {
    const { convertV2 } = require('#converter') as { convertV2: Convert };
    convertV2({ type: 'json', data: spec }, options, (error, converted) => {
      const made = converted?.output?.[0]?.data;
      if (made) resolve(made);
      else reject(new Error(`openapi-to-postmanv2 failed: ${converted?.reason ?? String(error)}`, { cause: error }));
    });
  });
}
