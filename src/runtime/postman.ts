// The parts of Postman's script API that the runtime uses.

/** What a script hands over. None of it may be kept: it stops working when that script ends. */
export interface Script {
  pm: Pm;
  console: { warn(text: string): void };
  setTimeout(callback: () => void, ms: number): unknown;
}

export interface Pm {
  info: { requestId: string; requestName: string };
  variables: Scope & { replaceIn(text: string): string; toObject(): Record<string, unknown> };
  environment: Scope;
  collectionVariables: Scope;
  globals: Scope;
  request: PmRequest;
  response?: PmResponse;
  test: ((name: string, check: () => void) => void) & { skip(name: string): void };
  execution: { location: (string | undefined)[]; skipRequest(): void; setNextRequest(id: string): void };
  sendRequest(request: object, done: (error: { message?: string } | null, reply: PmResponse) => void): void;
}

export interface Scope {
  get(name: string): unknown;
  set(name: string, value: string): void;
  unset(name: string): void;
}

export interface Field {
  key: string;
  value?: string | null;
  disabled?: boolean;
  /** These two are for multipart fields. */
  type?: string;
  contentType?: string;
}

export interface FieldList {
  all(): Field[];
  add(field: Field): void;
  clear(): void;
}

export interface PmRequest {
  method: string;
  url: { query: FieldList; toString(): string; update(url: string): void };
  headers: FieldList;
  body?: {
    mode?: string;
    disabled?: boolean;
    raw?: string;
    urlencoded?: FieldList;
    formdata?: FieldList;
    graphql?: { query?: string; operationName?: string; variables?: string };
    options?: { raw?: { language?: string } };
  };
}

export interface PmResponse {
  /** Absent when no reply came. */
  code?: number;
  headers: FieldList;
  text(): string | undefined;
}

/** Postman keeps its variables in a plain object, so it cannot have one named `constructor`. */
export function isBuiltIn(name: string): boolean {
  return name in Object.prototype;
}

export function enabled(list: FieldList | undefined): Field[] {
  return list?.all().filter((field) => !field.disabled && field.key) ?? [];
}

export function isNamed(name: string): (field: Field) => boolean {
  return ({ key }) => key.toLowerCase() === name.toLowerCase();
}

/** A header's value; one that came several times is joined, as HTTP allows. */
export function headerValue(fields: Field[], name: string): string | undefined {
  const found = fields.filter(isNamed(name));
  return found.length > 0 ? found.map(({ value }) => value).join(', ') : undefined;
}
