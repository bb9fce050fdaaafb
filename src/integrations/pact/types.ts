import type { Source } from '../../config/index.js';
import type { JsonObject, Keys, Place } from '../../core/index.js';

/** A pact of any version of the format. */
export interface Pact {
  consumer: string;
  provider: string;
  /** The major version of the format, from its metadata or else from its shape. */
  version: number;
  /** Never empty. */
  interactions: Interaction[];
  /** The whole document, as it was written. */
  raw: JsonObject;
  /** The document as text. A matcher tells `1.0` from `1`, which `raw` does not. */
  text: string;
  source: Source;
}

export interface Interaction {
  /** Its description and states. Unique in its pact, and the same when others are added or moved. */
  key: string;
  /** The broker's `_id`. */
  id?: string;
  description: string;
  kind: 'http' | 'message' | 'synchronous-message';
  states: ProviderState[];
  /** In capitals. Like `path`, only for HTTP. */
  method?: string;
  path?: string;
  /** Version 4 can mark one interaction as pending. The broker's pending status is separate, and covers a whole pact. */
  pending: boolean;
  raw: JsonObject;
  /** Where it stands in the document: `['interactions', 0]` or `['messages', 0]`. */
  keys: Keys;
  place: Place;
}

export interface ProviderState {
  name: string;
  params: JsonObject;
}
