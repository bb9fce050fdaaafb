// As much of an operation as routing and judging need. It is plain data, so a collection can carry it.
import type { Mismatch, Schema } from '../types.js';

export interface Route {
  /** In capitals. */
  method: string;
  /** `/pets/{id}`. */
  path: string;
  /** A path parameter that allows reserved characters takes any number of segments, unless it has a template. */
  parameters?: { in: string; name: string; allowReserved?: boolean; nameTemplate?: string }[];
}

export interface FieldStyle {
  style: string;
  explode: boolean;
  mediaType?: string;
}

export interface ParameterContract extends FieldStyle {
  in: 'path' | 'query' | 'header' | 'cookie';
  name: string;
  required: boolean;
  schema: Schema;
  pointer: string;
}

export interface MediaContract {
  mediaType: string;
  schema?: Schema;
  encoding?: Record<string, FieldStyle>;
  pointer: string;
}

export interface QueryStringContract extends MediaContract {
  name: string;
  required: boolean;
  schema: Schema;
  /** The names in a query that are no part of it. */
  beside: string[];
}

export interface RequestContract {
  parameters: ParameterContract[];
  queryString?: QueryStringContract;
  body?: { required: boolean; content: MediaContract[] };
  pointer: string;
}

/** A request as it was sent. Its URL parts are still percent-encoded. */
export interface WireRequest {
  method: string;
  path: string;
  /** Without the `?`. */
  query: string;
  /** By name in lower case, with repeated ones joined. */
  headers: Record<string, string | undefined>;
  body: string;
}

/** One wrong place in a request. `keys` lead into the parameter's value, or into the body. */
export interface RequestFault extends Mismatch {
  in: ParameterContract['in'] | 'body';
  /** Absent for the body. */
  name?: string;
  pointer: string;
}
