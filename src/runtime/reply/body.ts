// Judges a body by what the spec declares for its media type, or says why that cannot be done.
import { type Json, baseMediaType, bodyKind, isXml, parseXml, streamKind } from '../../core/index.js';
import type { Check, Finding, UncheckedReason } from '../../model/index.js';
import {
  type FlatSchema,
  type Inspection,
  type Mismatch,
  type Schema,
  alternativesOf,
  fromText,
  readXml,
  typesOf,
} from '../../schema/index.js';
import { toCheck } from '../checks.js';
import type { CompiledShared, MediaContract } from '../types.js';
import { type Received, toFinding } from './received.js';

const NAME = 'Body matches the spec';
const NOT_JSON: Mismatch = { keys: [], keyword: 'json', expected: 'JSON' };

export interface ContractChecks {
  checks: Check[];
  /** Undefined when no body was validated. */
  undeclared?: Finding[];
}

export function checkBody(
  shared: CompiledShared,
  media: MediaContract,
  type: string,
  received: Received,
  pointer: string,
): ContractChecks {
  const found = inspectBody(shared, media, type, received);
  if (typeof found === 'string') {
    if (received.text === '' && found !== 'no-item') return { checks: [] };
    const unchecked = { mediaType: baseMediaType(media.mediaType), reason: found };
    return { checks: [{ name: NAME, status: 'skipped', findings: [], unchecked }] };
  }
  const isUnread = ({ keyword }: Mismatch): boolean => keyword === 'json' || keyword === 'syntax';
  const inBody = (mismatch: Mismatch): Finding =>
    isUnread(mismatch)
      ? { ...toFinding('body', mismatch), pointer, actualType: undefined }
      : toFinding('body', mismatch);
  const checks = [toCheck(NAME, found.faults.map(inBody))];
  const wasRead = !found.faults.some((fault) => isUnread(fault) && fault.keys.length === 0);
  const wasValidated = wasRead && (media.schema ?? media.itemSchema) !== undefined;
  return wasValidated ? { checks, undeclared: found.undeclared.map(inBody) } : { checks };
}

function inspectBody(
  shared: CompiledShared,
  { mediaType, schema, itemSchema }: MediaContract,
  type: string,
  received: Received,
): Inspection | UncheckedReason {
  const shapes = schema ? alternativesOf(schema, shared.schemas) : [];
  const isWildcard = mediaType.includes('*');
  const inspect = (value: Json): Inspection => shared.validator.inspect(value, schema ?? {});
  const asJson = (): Inspection =>
    received.json === undefined
      ? { faults: [{ ...NOT_JSON, actual: received.body }], undeclared: [] }
      : inspect(received.json);

  if (streamKind(type) && itemSchema) return received.unchecked ?? received.inspect?.() ?? 'unreadable';
  if (shapes[0]?.format === 'binary') return 'file';
  if (!schema && isWildcard) return 'no-schema';
  if (bodyKind(type) === 'json' && !received.inspect) return asJson();
  const isPlainText = baseMediaType(type) === 'text/plain';
  if (!isPlainText && shapes.length > 0 && shapes.every(isAnyText)) return 'any-text';

  const types = shapes.flatMap(typesOf);
  const isScalar = types.length > 0 && !types.includes('object') && !types.includes('array');
  const asText = (): Inspection => inspect(fromText(received.text, schema as Schema, shared.schemas));
  if (isXml(type) || streamKind(type)) {
    // A scalar may describe the whole text, as well as the root element or each item.
    const whole = isScalar ? asText() : undefined;
    if (whole?.faults.length === 0) return whole;
    const parts = received.unchecked ?? received.inspect?.();
    if (parts) return parts;
    if (!whole) return 'unreadable';
    return inspectRoot(shared, schema, received) ?? whole;
  }
  if (types.length === 0) return schema || !itemSchema ? 'no-schema' : 'unreadable';
  if (isScalar) return baseMediaType(type).startsWith('text/') ? asText() : 'unreadable';
  // JSON also comes as `text/plain` and under names of its own.
  const isJson = typeof received.json === 'object' || (isWildcard && !types.includes('string'));
  return isJson ? asJson() : 'unreadable';
}

/** For XML that was left as text. */
function inspectRoot(
  { schemas }: CompiledShared,
  schema: Schema | undefined,
  { text }: Received,
): Inspection | undefined {
  const parsed = parseXml(text);
  return 'root' in parsed ? readXml(parsed.root, schemas, schema).inspect() : undefined;
}

function isAnyText({ type, format, pattern, enum: listed, const: only, minLength, maxLength }: FlatSchema): boolean {
  return type === 'string' && (format ?? pattern ?? listed ?? only ?? minLength ?? maxLength) === undefined;
}
