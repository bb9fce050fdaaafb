// A server that ignores a field accepts any value in it, and breaks no contract by that.
import { chooseMedia, mergedShape, normalise, replyEntities } from '../infer/index.js';
import type { DeclaredField } from './fields.js';
import type { ProbeSubject } from './probe.js';

const KEPT_BY_SERVERS = /^(id|self|href|links|etag|(created|updated|modified)(at|on|date|time)?)$/;
const SAYS_READ_ONLY =
  /\b(read.?only|output.only|(is|are|be) ignored|(assigned|generated|computed|set) by (the )?(server|system))\b/i;
const SAYS_REST_IGNORED = /\bother (fields|properties|attributes) (are|will be) ignored\b/i;

/** The spec has no `readOnly` on this optional field, but its name or its words say as much. */
export function isIgnored({ in: part, keys, required, schema }: DeclaredField, { operation }: ProbeSubject): boolean {
  if (part !== 'body' || required) return false;
  const { description = '' } = operation;
  if (SAYS_REST_IGNORED.test(description) && !description.split(/[^\w-]+/).includes(String(keys[0]))) return true;
  return KEPT_BY_SERVERS.test(normalise(String(keys.at(-1)))) || SAYS_READ_ONLY.test(schema.description ?? '');
}

/** One schema stands for the body and for replies, and nothing in it tells input from output. */
export function mixesInputAndOutput({ operation, calls }: ProbeSubject): boolean {
  const { schemas } = calls.samples;
  const { names, properties = {} } = mergedShape(chooseMedia(operation)?.schema ?? {}, schemas);
  if (Object.values(properties).some((field) => mergedShape(field, schemas).readOnly)) return false;
  return calls.ofOperations
    .flatMap(({ operation: other }) => (other?.path === operation.path ? replyEntities(other, [], schemas) : []))
    .some(({ shape }) => names[0] !== undefined && shape.names[0] === names[0]);
}
