import type { Source } from '../config/index.js';
import type { Diagnostic, Json, Place } from '../core/index.js';
import type { ParameterPlace, SecurityScheme, Serialisation } from '../model/index.js';
import type { Schema, Schemas } from '../schema/index.js';

/**
 * A Swagger 2.0 or OpenAPI 3 document in one form. Every `schema` outside the table is a bare `$ref` into it, inline
 * ones too, unless it is of a querystring's field. A `pointer` is a place in the spec, written like a key of that table.
 */
export interface Api {
  title: string;
  version: string;
  description?: string;
  /** The `swagger` or `openapi` field. */
  specVersion: string;
  /** With variables at their defaults. No request is sent to them: the user names the server. */
  servers: string[];
  tags: { name: string; description?: string }[];
  /** In document order. */
  operations: Operation[];
  /** Only of a spec that was read to be compared. */
  webhooks?: Webhook[];
  schemas: Schemas;
  securitySchemes: Record<string, SecurityScheme>;
}

export interface LoadedApi {
  api: Api;
  warnings: Diagnostic[];
  /** The file and line of a pointer, or of the nearest place above it that exists. */
  locate(pointer: string): Place;
}

/** An API that was read from the files of a spec. */
export interface LoadedSpec extends LoadedApi {
  /** The file that a pointer leads into, as it is written. */
  sourceOf(pointer: string): Source;
}

export interface Operation {
  /** `GET /pets/{id}`: unique in its API. */
  key: string;
  id?: string;
  /** In capitals. */
  method: string;
  /** Each id has a segment of its own, also those within a resource name. */
  path: string;
  /** The path as a request fills it in, if that differs: a resource name is one parameter there. */
  url?: string;
  summary?: string;
  description?: string;
  tags: string[];
  deprecated: boolean;
  /** The path's and the operation's together. Every `{name}` in `path` has one. */
  parameters: Parameter[];
  /** The whole query as one value. `parameters` has its fields, or itself if it has none. */
  queryString?: QueryString;
  body?: { required: boolean; description?: string; content: Media[] };
  /** By status: `200`, `2XX` or `default`. */
  replies: Record<string, Reply>;
  /** Alternatives, each a map of scheme name to scopes. An empty map makes credentials optional. */
  security: Record<string, string[]>[];
  /** `security` has only what waybill can send. A spec that is compared has here all that it asks of a client. */
  declaredSecurity?: { alternatives: Requirement[][]; pointer?: string };
  pointer: string;
}

export interface Requirement {
  scheme: DeclaredScheme;
  scopes: string[];
}

export interface DeclaredScheme {
  /** Its name in the spec. */
  key: string;
  /** In lower case: `apikey`, `oauth2`, `openidconnect`, `mutualtls`, or an HTTP scheme such as `basic`. */
  type: string;
  /** Where an API key is sent. */
  in?: string;
  name?: string;
  /** The URLs of each way to log in, by the names of OpenAPI 3. */
  flows: Record<string, Record<string, string>>;
  pointer: string;
}

export interface Parameter extends Serialisation {
  in: ParameterPlace;
  name: string;
  required: boolean;
  deprecated?: boolean;
  description?: string;
  schema: Schema;
  examples: Example[];
  /** For a resource name, its segments, with `*` for each id. The `schema` is then that of one id. */
  nameTemplate?: string;
  pointer: string;
}

export interface QueryString extends Media {
  name: string;
  required: boolean;
  schema: Schema;
  /** The names in a query that are no part of it: API keys, and `query` parameters that the spec has as well. */
  beside: string[];
}

export interface Example {
  /** Absent for a lone `example`. */
  name?: string;
  summary?: string;
  value: Json;
  /** While a spec is read: `value` is still text, as its media type or its parameter writes it. */
  serialisedBy?: 'media' | 'parameter';
}

export interface Media {
  mediaType: string;
  schema?: Schema;
  /** Of each item of a stream. */
  itemSchema?: Schema;
  examples: Example[];
  /** For form and multipart bodies, by field. */
  encoding?: Record<string, Serialisation>;
  pointer: string;
}

export interface Reply {
  description: string;
  content: Media[];
  headers: { name: string; required: boolean; schema?: Schema; examples?: Json[]; pointer: string }[];
  links: Link[];
  pointer: string;
}

/** A request that the API sends to a client. */
export interface Webhook extends Pick<Reply, 'content' | 'headers' | 'pointer'> {
  name: string;
  method: string;
  /** For a callback: the key of its operation, and the expression that gives its URL. */
  of?: string;
  url?: string;
}

export interface Link {
  name: string;
  /** The key of the operation that it leads to. */
  operation: string;
  /** Parameter name, maybe with its place (`path.id`), to a constant or a runtime expression. */
  parameters: Record<string, Json>;
  requestBody?: Json;
}
