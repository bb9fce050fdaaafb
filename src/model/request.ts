import { type Keys, type Place, type Template, literalText, segmentsOf, toJsonPath, valueAt } from '../core/index.js';
import type { UserScript } from './script.js';

export interface PlannedRequest {
  method: string;
  /** A template: a path under the base URL, with `{name}` for each path parameter, or a user's absolute URL. */
  url: string;
  parameters: PlannedParameter[];
  body?: PlannedBody;
  /** As in `Operation`. */
  security: Record<string, string[]>[];
  /** They run in this order once the request is filled in. */
  scripts?: UserScript[];
}

export interface PlannedParameter extends Serialisation {
  in: ParameterPlace;
  name: string;
  value: Template;
  /** Set by an override, so it beats a `--header` of the same name. */
  overridden?: boolean;
}

export interface PlannedBody {
  /** Concrete: never a wildcard. */
  mediaType: string;
  value: Template;
  encoding?: Record<string, Serialisation>;
  /** The multipart fields that are sent as files, with their value as the content. */
  files?: string[];
  /** Read them with `uploadsOf`. */
  uploads?: Upload[];
}

export interface LocalFile {
  /** From the folder in which Newman looks for files, with `/` on every system. */
  path: string;
  /** Without its folder. */
  name: string;
  mediaType: string;
  /** Where the overrides name it. */
  place: Place;
}

/** A file from disk in a body. Its name stands for it in the body's value. */
export interface Upload extends LocalFile {
  /** Empty for the whole body. Else the name of a part, with an index if the part has several files. */
  keys: Keys;
}

/** The files that are sent. A later rule or a probe may have removed one, or put a value in its place. */
export function uploadsOf(body: PlannedBody | undefined): Upload[] {
  return body?.uploads?.filter(({ keys, name }) => valueAt(body.value, keys) === literalText(name)) ?? [];
}

export type ParameterPlace = 'path' | 'query' | 'header' | 'cookie';

/** OpenAPI's styles, and `querystring` for a value that is the whole query. */
export type Style =
  | 'simple'
  | 'label'
  | 'matrix'
  | 'form'
  | 'spaceDelimited'
  | 'pipeDelimited'
  | 'tabDelimited'
  | 'deepObject'
  | 'cookie'
  | 'querystring';

/** How a value is written into a URL, a header or a form, with OpenAPI's defaults filled in. */
export interface Serialisation {
  style: Style;
  explode: boolean;
  /** In a path, it keeps the slashes of the value. */
  allowReserved?: boolean;
  /** Set when the value is written in this media type instead of a style. */
  mediaType?: string;
}

const HARMFUL_SEGMENT = /^(delete|remove|destroy|purge|flush|(log|sign)[-_]?out|shutdown|restart|reboot)$/i;

const READING_METHODS = ['HEAD', 'OPTIONS', 'TRACE', 'QUERY'];

/** Whether waybill knows what a method does. `additionalOperations` may name any other, such as `COPY`. */
export function isKnownMethod(method: string): boolean {
  return ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', ...READING_METHODS].includes(method);
}

/** The one definition of a write. `GET /pets/{id}/delete` is one too. */
export function isWrite({ method, path }: { method: string; path: string }): boolean {
  if (method !== 'GET') return !READING_METHODS.includes(method);
  return segmentsOf(path).some((segment) => HARMFUL_SEGMENT.test(segment));
}

/** A place at which a server wants another request than its spec describes. */
export interface RequestDrift {
  /** The key of the operation. */
  operation: string;
  location: FieldLocation;
  /**
   * - `required`: the server refuses a request without it, and the spec does not require it.
   * - `optional`: the server takes a request without it, and the spec requires it.
   * - `allowed`: the server takes `value`, and the spec does not allow that.
   * - `server-error`: the server fails on a request that the spec allows.
   */
  kind: 'required' | 'optional' | 'allowed' | 'server-error';
  value?: Template;
}

export interface FieldLocation {
  in: ParameterPlace | 'body';
  /** The keys that lead to it in the body, or just the parameter's name. */
  keys: Keys;
}

/** `path.id`, `query.team`, or a JSONPath into the body. */
export function formatLocation({ in: part, keys }: FieldLocation): string {
  return part === 'body' ? toJsonPath(keys) : `${part}.${keys[0]}`;
}
