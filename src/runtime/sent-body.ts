import { type Json, decodeBody, decodeFields } from '../core/index.js';
import { type HostRequest, headerValue } from './host.js';

/** The body of a request as a value: its JSON, the fields of its form, or else its text. */
export function sentBody({ body, headers }: HostRequest): Json | undefined {
  if (body && 'fields' in body) return Object.fromEntries(body.fields.map(({ key, value }) => [key, value ?? '']));
  if (body?.mode !== 'raw') return undefined;
  const form = decodeFields(body.raw, headerValue(headers, 'content-type') ?? '');
  if (form) return Object.fromEntries(form.entries.map(([key, value]) => [key, form.decode(value)]));
  return decodeBody(body.raw).json ?? body.raw;
}
