import { type Source, asTyped } from '../config/index.js';
import { type Json, type JsonObject, type Keys, toText, valueAt } from '../core/index.js';
import type { Positioned } from './types.js';

/** Reads the values of one rule or step. Each is undefined where the file has none. */
export interface EntryReader extends Positioned {
  source: OverridesSource;
  /** For a place that is sent as text, where `1.10` is not `1.1`. */
  text<Value = JsonObject>(...keys: Keys): Value | undefined;
  /** For a place that is sent as JSON, where `1.10` is a number but `01234` cannot be one. */
  json<Value = JsonObject>(...keys: Keys): Value | undefined;
  /** One text or a list of them. */
  list(...keys: Keys): string[] | undefined;
  /** A text, or the first of a list. */
  first(...keys: Keys): string | undefined;
  /** One id or status, or a list of them, where `12.0` is `12`. */
  codes(...keys: Keys): string[] | undefined;
  /** The entry of a map below this one. */
  child(key: string): EntryReader;
  /** The entries of a list below this one. */
  entries(key: string): EntryReader[];
}

export interface OverridesSource extends Source, Pick<Positioned, 'portableFile'> {
  /** The folder that `name` starts at. A test spec names no file, and needs none. */
  cwd?: string;
  /** Where Newman looks for files. */
  workingDir?: string;
  /** Nothing will be run, so an upload or a script that it names need not exist. Such a script has no code. */
  mayLackFiles?: boolean;
}

export function readerAt(source: OverridesSource, at: Keys): EntryReader {
  const reader =
    (isText?: (typed: string) => boolean) =>
    <Value>(...keys: Keys): Value | undefined =>
      valueAt(source.value, [...at, ...keys]) === undefined
        ? undefined
        : (asTyped(source, [...at, ...keys], isText) as Value);
  const text = reader();
  return {
    placeOf: (...keys) => source.placeOf([...at, ...keys]),
    source,
    portableFile: source.portableFile,
    text,
    json: reader((typed) => /^(\+|-?0)\d/.test(typed)),
    list: (...keys) => toList(text<Json>(...keys)),
    first: (...keys) => toList(text<Json>(...keys))?.[0],
    codes: (...keys) => toList(valueAt(source.value, [...at, ...keys])),
    child: (key) => readerAt(source, [...at, key]),
    entries: (key) =>
      ((valueAt(source.value, [...at, key]) ?? []) as Json[]).map((_, index) => readerAt(source, [...at, key, index])),
  };
}

function toList(value: Json | undefined): string[] | undefined {
  return value === undefined ? undefined : (Array.isArray(value) ? value : [value]).map(toText);
}
