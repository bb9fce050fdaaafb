import { type Source, checkSource, inFileOrder, isUrl, parseUrl } from '../../config/index.js';
import { type Diagnostic, InputError, type JsonObject, type Keys, isObject, valueAt } from '../../core/index.js';
import { SpecFiles } from '../documents/index.js';
import { Query } from './query.js';

const text = { type: 'string' };

/** Only what is applied is checked, so an overlay without `info` passes. A misspelt key of an action would do nothing. */
const SCHEMA = {
  required: ['actions'],
  properties: {
    extends: text,
    actions: {
      type: ['array', 'null'],
      items: {
        type: 'object',
        required: ['target'],
        properties: { target: text, description: {}, update: {}, copy: text, remove: { type: 'boolean' } },
        patternProperties: { '^x-': {} },
        additionalProperties: false,
      },
    },
  },
};

export interface Action {
  /** Its place in the overlay. */
  keys: Keys;
  target: Query;
  change?: { kind: 'remove' } | { kind: 'update' } | { kind: 'copy'; from: Query };
}

export interface Overlay {
  source: Source;
  /** From 1.1 on, it is an error to merge values of different kinds. 1.0 does not say what happens. */
  isStrict: boolean;
  extends?: URL;
  actions: Action[];
}

export interface ReadOptions {
  cwd: string;
  spec: string;
  /** Those of the spec, which an overlay gets if it has the spec's origin. */
  headers?: Record<string, string>;
}

/** Throws every fault of the overlay that shows without the spec. */
export async function readOverlay(location: string, { cwd, spec, headers }: ReadOptions): Promise<Overlay> {
  const isBesideSpec = isUrl(location) && isUrl(spec) && parseUrl(location).url.origin === parseUrl(spec).url.origin;
  const { source, url, flaws } = (await SpecFiles.open(location, cwd, isBesideSpec ? headers : undefined)).root;
  const isStrict = minorVersionOf(source) > 0;
  const faults = [...flaws.map(({ flaw }) => flaw), ...(await checkSource(source, SCHEMA))];
  if (faults.length > 0) throw new InputError(...inFileOrder(faults));

  const written = source.value as { extends?: string; actions: JsonObject[] | null };
  const actions = (written.actions ?? []).flatMap((_, index) => readAction(source, ['actions', index], faults) ?? []);
  if (faults.length > 0) throw new InputError(...faults);
  const extended = written.extends ? URL.parse(written.extends, url.href) : undefined;
  return { source, isStrict, extends: extended ?? undefined, actions };
}

function minorVersionOf(source: Source): number {
  const version = source.writtenAt(['overlay']);
  if (version === undefined) {
    const isSpec = isObject(source.value) && ('openapi' in source.value || 'swagger' in source.value);
    throw new InputError({
      code: 'not-an-overlay',
      message: `This is not an OpenAPI Overlay: ${isSpec ? 'it is a spec' : 'it has no "overlay" field'}.`,
      place: { file: source.name },
      hint: 'An overlay starts with "overlay: 1.0.0" or "overlay: 1.1.0". Rules for requests go to --overrides.',
    });
  }
  const [isKnown, minor = 0] = /^1(?:\.(\d+)|$)/.exec(version.trim()) ?? [];
  if (isKnown) return Number(minor);
  throw new InputError({
    code: 'unsupported-version',
    message: `Overlay ${version} is not a version that waybill reads.`,
    place: source.placeOf(['overlay']),
    hint: 'It reads Overlay 1.0 and 1.1.',
  });
}

/** Adds what is wrong with the action to `faults`. */
function readAction(source: Source, keys: Keys, faults: Diagnostic[]): Action | undefined {
  const action = valueAt(source.value, keys) as JsonObject;
  function query(key: 'target' | 'copy'): Query | undefined {
    try {
      return new Query(action[key] as string, () => source.placeOf([...keys, key]));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.diagnostics);
      return undefined;
    }
  }

  const target = query('target');
  if (!target) return undefined;
  if (action.remove) return { keys, target, change: { kind: 'remove' } };
  if (action.copy === undefined) return { keys, target, ...('update' in action && { change: { kind: 'update' } }) };
  if ('update' in action) {
    const message = 'An action has "update" or "copy", not both.';
    faults.push({ code: 'overlay-invalid', message, place: source.placeOf(keys), hint: 'Make two actions of it.' });
  }
  const from = query('copy');
  return from && { keys, target, change: { kind: 'copy', from } };
}
