// The parts of Postman's Collection v2.1 that waybill reads or writes. Other fields are carried along untouched.

export interface Collection {
  info: { name: string; schema: string; _postman_id?: string; description?: Description };
  item: Item[];
  event?: ScriptEvent[];
  variable?: Variable[];
  auth?: unknown;
  protocolProfileBehavior?: Record<string, unknown>;
}

/** A folder if it has `item`, else a request. */
export interface Item {
  id?: string;
  name?: string;
  description?: Description;
  item?: Item[];
  request?: Request | string;
  response?: SavedReply[];
  event?: ScriptEvent[];
  variable?: Variable[];
  protocolProfileBehavior?: Record<string, unknown>;
}

export type Description = string | { content?: string; type?: string };

export interface Request {
  method?: string;
  url?: Url | string;
  header?: Pair[] | string;
  body?: Body | null;
  auth?: unknown;
  description?: Description;
}

export interface Url {
  raw?: string;
  protocol?: string;
  host?: string[] | string;
  port?: string;
  path?: string[] | string;
  query?: Pair[];
  variable?: Pair[];
}

export interface Pair {
  key: string;
  value?: string | null;
  disabled?: boolean;
  description?: Description;
}

export interface Body {
  mode?: 'raw' | 'urlencoded' | 'formdata' | 'file' | 'graphql';
  raw?: string;
  urlencoded?: Pair[];
  formdata?: FormPart[];
  file?: { src?: string | null };
  options?: { raw?: { language?: string } };
}

export interface FormPart extends Pair {
  type?: 'text' | 'file';
  src?: string | string[] | null;
  contentType?: string;
  /** Newman sends a text part that has one as a file. */
  fileName?: string;
}

export interface SavedReply {
  id?: string;
  name?: string;
  originalRequest?: Request | string;
  status?: string;
  code?: number;
  header?: Pair[] | string | null;
  body?: string | null;
}

export interface ScriptEvent {
  listen: string;
  script?: { id?: string; type?: string; exec?: string[] | string };
  disabled?: boolean;
}

export interface Variable {
  key?: string;
  value?: unknown;
  type?: string;
  description?: Description;
  disabled?: boolean;
}
