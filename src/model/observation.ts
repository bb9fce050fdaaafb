// What `--observed` compares of a reply. It is taken from the whole body, of which the journal keeps only the start.

export interface Observation {
  /** Absent if the body was too large or too deep to be read. */
  body?: Outline;
  /** For a list that was read after the run had added a record to it. Absent if the reply cannot tell. */
  newRecord?: NewRecord;
}

/** What stood at one place of a body. The items of a list share one place, and so do the values of a map. */
export interface Outline {
  /** Set if an object stood there. */
  fields?: OutlineField[];
  /** The keys of those objects that may be data, as a map's are. */
  otherKeys?: string[];
  /** A name that is in neither list tells nothing: it may belong to another variant, or to a long map. */
  isOpen?: boolean;
  /** Set if the objects are maps, or are empty and declare no field. It `came` always only if none may be empty. */
  values?: OutlineMember;
  /** Set if a list stood there. */
  items?: Outline;
  /** A number, a text or `true` stood there. */
  hasScalar?: boolean;
  /** The whole body is null, or the status is 204. Either may stand for an empty list, but for no object. */
  isNothing?: boolean;
}

interface OutlineMember extends Outline {
  /** Among the objects at its place. Only a field that the spec declares is listed if it never came. */
  came: 'always' | 'sometimes' | 'never';
}

export interface OutlineField extends OutlineMember {
  name: string;
  isDeclared?: boolean;
  /** For one that never came: the schema that declares it. */
  pointer?: string;
}

export interface NewRecord {
  /** The name of the step that created it. */
  step: string;
  /** `lacks` is for a list that is neither paged nor filtered. One that `is-empty` may be either. */
  list: 'shows' | 'lacks' | 'is-empty';
}
