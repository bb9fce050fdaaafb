import {
  VARIABLE_PATTERN,
  bodyKind,
  boundaryOf,
  encodeMultipart,
  escapeComponent,
  isXml,
  soleVariable,
} from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import { type Field, type FilledBody, type HostRequest, isNamed } from '../host.js';
import type { VariableValues } from '../values.js';
import { escapeXml } from './escape.js';
import { fillField } from './fill-field.js';
import { fillJson } from './fill-json.js';
import { FORM } from './styles.js';

/** An element or an attribute whose whole value is a variable. */
const XML_VARIABLE = new RegExp(
  `\\s*<([^\\s<>]+)>(${VARIABLE_PATTERN})</\\1>|\\s[^\\s<>=]+="(${VARIABLE_PATTERN})"`,
  'g',
);

/** Undefined for a body that is left to the host. May change the boundary in `headers`. */
export function fillBody(
  body: HostRequest['body'],
  headers: Field[],
  styles: Record<string, Serialisation>,
  values: VariableValues,
  random: () => number,
): FilledBody | undefined {
  if (!body || body.mode === 'graphql' || body.mode === 'file') return undefined;
  if (body.mode === 'raw') {
    const header = headers.find(isNamed('content-type'));
    const type = header?.value ?? '';
    if (header && bodyKind(type) === 'multipart') return { ...body, raw: fillParts(body.raw, header, values, random) };
    if (bodyKind(type) === 'json' || body.isJson) return { ...body, raw: fillJson(body.raw, values) ?? '' };
    return { ...body, raw: fillText(body.raw, type, values) };
  }
  const fields = body.fields.flatMap((field) => {
    const style = field.contentType ? { ...FORM, mediaType: field.contentType } : styles[`form.${field.key}`];
    return fillField(field, style ?? FORM, String, values);
  });
  return { ...body, fields };
}

function fillText(template: string, type: string, values: VariableValues): string {
  if (soleVariable(template) !== undefined) return values.isLeftOut(template) ? '' : values.text(template);
  if (isXml(type)) return fillXml(template, values);
  return values.text(template, bodyKind(type) === 'form' ? escapeComponent : String);
}

function fillXml(template: string, values: VariableValues): string {
  const kept = template.replace(XML_VARIABLE, (whole, _, content?: string, attribute?: string) =>
    values.isLeftOut(content ?? attribute) ? '' : whole,
  );
  return values.text(kept, escapeXml);
}

function fillParts(template: string, header: Field, values: VariableValues, random: () => number): string {
  const written = boundaryOf(header.value ?? '');
  if (written === undefined || !template.includes(`--${written}--`)) return values.text(template);

  // An editor may have turned the line ends into LF.
  const sections = template.split(`--${written}`).slice(1, -1);
  const parts = sections.flatMap((section) => {
    const [, head = '', value = ''] = /^\r?\n(.*?)\r?\n\r?\n(.*?)(?:\r?\n)?$/s.exec(section) ?? [];
    const mediaType = /filename=/i.test(head) ? undefined : /^content-type:(.*)/im.exec(head)?.[1];
    return fillField({ key: head.replace(/\r?\n/g, '\r\n'), value }, { ...FORM, mediaType }, String, values);
  });

  let boundary = written;
  while (parts.some(({ value }) => value?.includes(boundary))) boundary = written + random().toString(36).slice(2);
  header.value = header.value?.replace(written, boundary);
  return encodeMultipart(
    parts.map(({ key, value }) => ({ head: key, content: String(value) })),
    boundary,
  );
}
