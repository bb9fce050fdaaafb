import {
  type Json,
  type JsonObject,
  VARIABLE,
  baseMediaType,
  bodyKind,
  digestOf,
  encodeMultipart,
  formDataHead,
  isJsonLines,
  isObject,
  isXml,
  literalText,
  stringifyJson,
  toText,
  tryParseJson,
} from '../../core/index.js';
import { type PlannedBody, type Serialisation, uploadsOf } from '../../model/index.js';
import { FORM, escapeHeader, escapePartName, toEntries } from '../../runtime/index.js';
import { type Schema, type Schemas, alternativesAt, alternativesOf, own } from '../../schema/index.js';
import type { Body, FormPart } from '../types.js';
import { inMediaType, unusualStyle, withLiteralKeys } from './fields.js';
import { toXml } from './xml.js';

export interface WrittenBody {
  body: Body;
  contentType: string;
  styles?: Record<string, Serialisation>;
}

interface FormField {
  key: string;
  value: string;
  contentType?: string;
  isFile?: boolean;
  /** The path of a file from disk, which takes the place of `value`. */
  src?: string;
}

const JSON_TYPE = 'application/json';
const FORM_DATA = 'multipart/form-data';

export function writeBody(planned: PlannedBody, schema: Schema | undefined, schemas: Schemas): WrittenBody {
  const { mediaType, value } = planned;
  const kind = bodyKind(mediaType);
  const raw = (text: string, language = 'text'): WrittenBody => ({
    body: { mode: 'raw', raw: text, options: { raw: { language } } },
    contentType: mediaType,
  });

  const whole = uploadsOf(planned).find(({ keys }) => keys.length === 0);
  if (whole) return { body: { mode: 'file', file: { src: whole.path } }, contentType: mediaType };
  if (kind === 'json') {
    return raw(isWrittenOut(value, schema, schemas) ? value : stringifyJson(withLiteralKeys(value), 2), 'json');
  }
  if (kind === 'form' && isObject(value)) return writeForm(planned, value, false);
  if (kind === 'multipart' && isObject(value)) {
    const files = Object.keys(value).filter((name) => isFile(name, planned, schema, schemas));
    return writeForm({ ...planned, files }, value, true);
  }
  if (typeof value !== 'object' || value === null) return raw(toText(value ?? ''), isXml(mediaType) ? 'xml' : 'text');
  if (isXml(mediaType)) return raw(toXml(value, schema, schemas), 'xml');
  if (!isJsonLines(mediaType)) return raw(stringifyJson(withLiteralKeys(value), 2), 'json');
  return raw(
    [value]
      .flat()
      .map((line) => `${stringifyJson(withLiteralKeys(line as Json))}\n`)
      .join(''),
    'json',
  );
}

/** Text that is a JSON object or list is meant as the body itself, unless the body is declared to be a string. */
function isWrittenOut(value: Json, schema: Schema = {}, schemas: Schemas): value is string {
  if (typeof value !== 'string' || !/^\s*[{[]/.test(value)) return false;
  if (alternativesOf(schema, schemas).some(({ type }) => [type].flat().includes('string'))) return false;
  return typeof tryParseJson(value.replace(VARIABLE, '0')) === 'object';
}

/** Servers tell a file from a field by its `filename`. An optional file is often `anyOf` a file and null. */
function isFile(name: string, { files, encoding }: PlannedBody, schema: Schema = {}, schemas: Schemas): boolean {
  const shapes = alternativesAt(alternativesOf(schema, schemas), name, schemas);
  if ([...shapes, ...alternativesAt(shapes, 0, schemas)].some(({ format }) => format === 'binary')) return true;
  const type = own(encoding, name)?.mediaType;
  return !!files?.includes(name) || (!!type && bodyKind(type) === 'binary' && shapes.every((shape) => !shape.type));
}

function writeForm(planned: PlannedBody, form: JsonObject, isMultipart: boolean): WrittenBody {
  const { mediaType, encoding = {}, files = [] } = planned;
  const uploads = uploadsOf(planned);
  const styles: Record<string, Serialisation> = {};
  const fields = Object.entries(form).flatMap(([name, template]): FormField[] => {
    const key = literalText(name);
    const value = withLiteralKeys(template);
    const given = own(encoding, name);
    const contentType = given?.mediaType
      ?.split(',')
      .map((type) => type.trim())
      .find((type) => !type.includes('*'));
    const items = [value].flat() as Json[];
    const fromDisk = uploads.filter(({ keys }) => keys[0] === name);
    if (files.includes(name) || fromDisk.length > 0) {
      return items.map((item, index) => {
        const upload = fromDisk.find(({ keys: [, at = 0] }) => at === index);
        return {
          key,
          value: toText(item ?? ''),
          contentType: upload?.mediaType ?? contentType,
          isFile: true,
          src: upload?.path,
        };
      });
    }

    const isJson = contentType !== undefined && bodyKind(contentType) === 'json';
    const hasStyle = given !== undefined && !contentType && (!isMultipart || given.style === 'deepObject');
    const holdsJson = isJson || (!hasStyle && items.some((item) => typeof item === 'object' && item !== null));
    const style = unusualStyle(value, holdsJson ? { ...FORM, mediaType: JSON_TYPE } : (given ?? FORM), FORM);
    if (style && !(isMultipart && holdsJson)) styles[`form.${key}`] = style;

    if (isJson) return [{ key, value: inMediaType(value, contentType), contentType }];
    if (holdsJson) return items.map((item) => ({ key, value: stringifyJson(item), contentType: JSON_TYPE }));
    return toEntries(key, value, given ?? FORM, String).map(([spread, item]) => ({
      key: spread,
      value: item,
      contentType,
    }));
  });

  if (!isMultipart) {
    const urlencoded = fields.map(({ key, value }) => ({ key, value }));
    return { body: { mode: 'urlencoded', urlencoded }, contentType: mediaType, styles };
  }
  const isPlainForm =
    baseMediaType(mediaType) === FORM_DATA && fields.length > 0 && !fields.some(({ isFile }) => isFile);
  if (isPlainForm || uploads.length > 0) {
    return { body: { mode: 'formdata', formdata: fields.map(toFormPart) }, contentType: FORM_DATA, styles };
  }
  // Postman's form-data reads a file part from disk. Written out, the body needs no file beside the collection.
  const boundary = `waybill-${digestOf(stringifyJson(fields)).slice(0, 16)}`;
  const raw = encodeMultipart(
    fields.map((field) => ({ head: partHead(field), content: field.value })),
    boundary,
  );
  const contentType = `${mediaType.replace(/;\s*boundary=[^;]*/i, '')}; boundary=${boundary}`;
  return { body: { mode: 'raw', raw, options: { raw: { language: 'text' } } }, contentType };
}

function toFormPart(field: FormField): FormPart {
  const { key, value, contentType, src } = field;
  if (src !== undefined) return { key, type: 'file', src, contentType };
  return { key, value, ...labelsOf(field), type: 'text' };
}

/** A file with sample content needs a type and a name. */
function labelsOf({ contentType, isFile }: FormField): Pick<FormPart, 'contentType' | 'fileName'> {
  if (!isFile) return { contentType };
  const subtype = /\/([a-z\d]{2,4})$/.exec(baseMediaType(contentType ?? ''))?.[1];
  return { contentType: contentType ?? 'application/octet-stream', fileName: `sample.${subtype ?? 'txt'}` };
}

function partHead(field: FormField): string {
  const { contentType: type, fileName } = labelsOf(field);
  const disposition = formDataHead(escapePartName(field.key), fileName);
  return type ? `${disposition}\r\nContent-Type: ${literalText(escapeHeader(type))}` : disposition;
}
