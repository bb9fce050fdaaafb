// The parser of JavaScript is large and most builds need none, so it is loaded at its first use.
import { createRequire } from 'node:module';

let loaded: (typeof import('acorn') & Pick<typeof import('acorn-walk'), 'ancestor'>) | undefined;

export function acorn(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const require = createRequire(import.meta.url);
  loaded = { ...require('acorn'), ancestor: require('acorn-walk').ancestor } as NonNullable<typeof loaded>;
  return loaded;
}
