import type { Place } from '../core/index.js';

/** Something that a user wrote in an overrides file. */
export interface Written {
  writtenAt?: OverridePlace;
}

export interface OverridePlace extends Place {
  /** The file's name in a collection: its path from the folder that holds all the overrides, wherever that is. */
  portableFile?: string;
}

/** The place as a collection holds it. */
export function toPortable(place: OverridePlace | undefined): Place | undefined {
  return place && { file: place.portableFile ?? place.file, line: place.line };
}
