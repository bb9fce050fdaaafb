import { didYouMean } from '../core/index.js';
import { PROBE_KINDS, type ProbeKind } from '../model/index.js';
import { Expected, type Kind, integer, words } from './kinds.js';
import type { Options } from './option.js';

const NAMES = [...PROBE_KINDS, 'all', 'none'];

const probeKinds: Kind<ProbeKind[], boolean | string | string[]> = {
  arity: 'many',
  schema: { anyOf: [{ type: 'boolean' }, { type: 'string' }, { type: 'array', items: { type: 'string' } }] },
  read(raw) {
    const written = typeof raw === 'boolean' ? [raw ? 'all' : 'none'] : (words.read(raw) as string[]);
    const unknown = written.find((word) => !NAMES.includes(word));
    if (unknown === undefined) return PROBE_KINDS.filter((kind) => written.includes(kind) || written.includes('all'));
    const hint = didYouMean(unknown, NAMES);
    throw new Expected(`some of ${PROBE_KINDS.join(', ')}, or all, or none${hint ? `. ${hint}` : ''}`);
  },
};

/** The requests that are sent beyond one for each operation. */
export const probeOptions = {
  probes: {
    kind: probeKinds,
    scope: 'api',
    value: 'KINDS',
    bare: 'all',
    describe: `Send probes too: ${PROBE_KINDS.join(', ')}, all or none`,
  },
  probeLimit: {
    kind: integer(1),
    scope: 'api',
    value: 'N',
    describe: 'The most probes of one kind for one operation (20 if not set)',
  },
} satisfies Options;
