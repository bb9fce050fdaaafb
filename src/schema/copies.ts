// A generic schema stands in the table once for each meaning that its `$dynamicRef`s take.

/** No pointer ends like this, since a `~` in one is followed by 0 or 1. */
const COPY_MARK = /~copy\d+$/;

/** The table key of a further reading of the schema at `pointer`. */
export function copyKey(pointer: string, number: number): string {
  return `${pointer}~copy${number}`;
}

/** Where in the spec the schema with this table key is written. */
export function pointerOfKey(key: string): string {
  return key.replace(COPY_MARK, '');
}
