import { bodyKind, essence, soleVariable } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import { type Field, type PmRequest, enabled, isNamed } from '../postman.js';
import type { Values } from '../values.js';
import { escapeComponent, escapeXml } from './escape.js';
import { fillField } from './fill-field.js';
import { fillJson } from './fill-json.js';
import { FORM } from './styles.js';

export type FilledBody = { raw: string } | { mode: 'urlencoded' | 'formdata'; fields: Field[] };

/** Undefined for a body that is left to Postman. May change the boundary in `headers`. */
export function fillBody(
  body: PmRequest['body'],
  headers: Field[],
  styleOf: (name: string) => Serialisation,
  values: Values,
): FilledBody | undefined {
  if (!body || body.disabled) return undefined;
  if (body.mode === 'urlencoded' || body.mode === 'formdata') {
    const fields = enabled(body[body.mode]).flatMap((field) => {
      const style = field.contentType ? { ...FORM, mediaType: field.contentType } : styleOf(field.key);
      return fillField(field, style, String, values);
    });
    return { mode: body.mode, fields };
  }
  if (body.mode !== 'raw' || typeof body.raw !== 'string') return undefined;

  const header = headers.find(isNamed('content-type'));
  const type = header?.value ?? '';
  if (header && bodyKind(type) === 'multipart') return { raw: fillParts(body.raw, header, values) };
  if (bodyKind(type) === 'json' || body.options?.raw?.language === 'json') {
    return { raw: fillJson(body.raw, values) ?? '' };
  }
  if (soleVariable(body.raw) !== undefined) return { raw: values.isLeftOut(body.raw) ? '' : values.text(body.raw) };
  if (/[/+]xml$/.test(essence(type))) return { raw: fillXml(body.raw, values) };
  return { raw: values.text(body.raw, bodyKind(type) === 'form' ? escapeComponent : String) };
}

function fillXml(template: string, values: Values): string {
  const kept = template.replace(
    /\s*<([^\s<>]+)>(\{\{[^{}]+\}\})<\/\1>|\s[^\s<>=]+="(\{\{[^{}]+\}\})"/g,
    (whole, _, content?: string, attribute?: string) => (values.isLeftOut(content ?? attribute) ? '' : whole),
  );
  return values.text(kept, escapeXml);
}

function fillParts(template: string, header: Field, values: Values): string {
  const written = /boundary="?([^";\s]+)/i.exec(header.value ?? '')?.[1];
  if (written === undefined || !template.includes(`--${written}--`)) return values.text(template);

  // An editor may have turned the line ends into LF.
  const sections = template.split(`--${written}`).slice(1, -1);
  const parts = sections.flatMap((section) => {
    const [, head = '', value = ''] = /^\r?\n(.*?)\r?\n\r?\n(.*?)(?:\r?\n)?$/s.exec(section) ?? [];
    const mediaType = /filename=/i.test(head) ? undefined : /^content-type:(.*)/im.exec(head)?.[1];
    return fillField({ key: head.replace(/\r?\n/g, '\r\n'), value }, { ...FORM, mediaType }, String, values);
  });

  let boundary = written;
  while (parts.some(({ value }) => value?.includes(boundary))) boundary = written + Math.random().toString(36).slice(2);
  header.value = header.value?.replace(written, boundary);
  return joinParts(parts, boundary);
}

/** A multipart body from parts whose `key` is their header lines. */
export function joinParts(parts: Field[], boundary: string): string {
  return `${parts.map(({ key, value }) => `--${boundary}\r\n${key}\r\n\r\n${value}\r\n`).join('')}--${boundary}--\r\n`;
}
