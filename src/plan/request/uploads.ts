// Puts the files that overrides name into a body.
import {
  type JsonObject,
  baseMediaType,
  bodyKind,
  isFormType,
  isObject,
  literal,
  matchMediaType,
} from '../../core/index.js';
import type { LocalFile, PlannedBody, Upload } from '../../model/index.js';
import type { Media, Operation, Sampler } from '../../openapi/index.js';
import { WHOLE_BODY } from '../../overrides/index.js';
import { alternativesOf, own } from '../../schema/index.js';
import { sampleBody } from './sample.js';

/** The only kind of multipart into which Newman reads files. */
const FORM_DATA = 'multipart/form-data';

const UNKNOWN_TYPE = 'application/octet-stream';

export function formDataOf(operation: Operation | undefined): Media | undefined {
  return operation?.body?.content.find(({ mediaType }) => matchMediaType(FORM_DATA, [mediaType]));
}

/** Whether the spec has a place for the file. A glob gives it to no other operation. */
export function declaresFile(operation: Operation | undefined, part: string, { schemas }: Sampler): boolean {
  if (part === WHOLE_BODY) return wholeBodyTypes(operation).some((type) => bodyKind(type) !== 'json');
  const { schema = {} } = formDataOf(operation) ?? {};
  return alternativesOf(schema, schemas).some(({ properties }) => own(properties, part) !== undefined);
}

/** The body as a multipart form. An operation that also takes JSON has a sample of that so far. */
export function asFormData(body: PlannedBody | undefined, media: Media | undefined, sampler: Sampler): PlannedBody {
  const isForm = body !== undefined && baseMediaType(body.mediaType) === FORM_DATA;
  const start = media && !isForm ? sampleBody(media, sampler) : body;
  return { ...start, mediaType: FORM_DATA, value: isObject(start?.value) ? start.value : {} };
}

export function withFilesInPart(form: PlannedBody, part: string, files: LocalFile | LocalFile[]): PlannedBody {
  const declared = own(form.encoding, part)?.mediaType;
  const added = [files].flat().map((file, index): Upload => {
    const keys = Array.isArray(files) ? [part, index] : [part];
    const isUnknown = file.mediaType === UNKNOWN_TYPE && declared !== undefined && isConcrete(declared);
    return { ...file, keys, mediaType: isUnknown ? declared : file.mediaType };
  });
  const names = Array.isArray(files) ? files.map(({ name }) => name) : files.name;
  const others = (form.uploads ?? []).filter(({ keys }) => keys[0] !== part);
  return { ...form, value: { ...(form.value as JsonObject), [part]: literal(names) }, uploads: [...others, ...added] };
}

/** It is sent as its own type if the spec allows that, and else as one that the spec names. */
export function fileAsBody(file: LocalFile, operation: Operation | undefined): PlannedBody {
  const declared = wholeBodyTypes(operation);
  const isAccepted = matchMediaType(file.mediaType, declared) !== undefined;
  const concrete = declared.filter(isConcrete);
  const otherType = concrete.find((type) => type === UNKNOWN_TYPE) ?? concrete[0] ?? file.mediaType;
  const mediaType = isAccepted ? file.mediaType : otherType;
  return { mediaType, value: literal(file.name), uploads: [{ ...file, mediaType, keys: [] }] };
}

function wholeBodyTypes(operation: Operation | undefined): string[] {
  return (operation?.body?.content ?? []).map(({ mediaType }) => mediaType).filter((type) => !isFormType(type));
}

function isConcrete(mediaType: string): boolean {
  return !mediaType.includes('*');
}
