import { JSONPathError, JSONPathQuery, type JSONValue, jsonpath } from 'json-p3';
import {
  type Diagnostic,
  InputError,
  type Json,
  type Keys,
  type Place,
  didYouMean,
  isObject,
} from '../../core/index.js';
import { SlowPattern, compileAsOlder, compileAsRfc } from './jsonpath.js';

const MAX_LENGTH = 2000;
const MAX_MATCHES = 1_000_000;

/** The `target` or the `copy` of an action. */
export class Query {
  /** What RFC 9535 takes it for, and what older tools do. At least one of them can read it. */
  private readonly readings: JSONPathQuery[] = [];

  constructor(
    readonly text: string,
    readonly place: () => Place,
  ) {
    if (text.length > MAX_LENGTH) throw this.tooLarge(`is longer than the limit of ${MAX_LENGTH} characters`);
    const reasons: string[] = [];
    for (const compile of [compileAsRfc, compileAsOlder]) {
      try {
        this.readings.push(compile(text));
      } catch (error) {
        if (!(error instanceof JSONPathError)) throw error;
        reasons.push(error.message);
      }
    }
    if (this.readings.length > 0) return;
    throw new InputError({
      code: 'overlay-invalid',
      message: `This is not a JSONPath: ${reasons[0]}.`,
      place: place(),
      hint: "Write it as RFC 9535 does: $.paths['/pets'].get.parameters[?@.name == 'limit']",
    });
  }

  /** The places that it selects, each once. The older reading counts only if the RFC's finds nothing. */
  select(document: Json): Keys[] {
    for (const reading of this.readings) {
      const found = new Map(
        this.matches(reading, document).map(({ location }) => [JSON.stringify(location), location]),
      );
      if (found.size > 0) return [...found.values()];
    }
    return [];
  }

  noMatch(document: Json, file: string): Diagnostic {
    const message = `${this.text.trim()} matches nothing in ${file}, so this action is not applied.`;
    return { code: 'overlay-no-match', message, place: this.place(), hint: this.whyNoMatch(document) };
  }

  /** Looks at the last step that still finds something. */
  private whyNoMatch(document: Json): string | undefined {
    const { environment, segments } = this.readings.at(-1) as JSONPathQuery;
    let owners: unknown[] = [document];
    for (const [index, { selectors }] of segments.entries()) {
      const found = this.matches(new JSONPathQuery(environment, segments.slice(0, index + 1)), document);
      if (found.length === 0) return hintFor(selectors[0], owners.filter(isObject).flatMap(Object.keys));
      owners = found.map(({ value }) => value);
    }
    return undefined;
  }

  private matches(reading: JSONPathQuery, document: Json): jsonpath.JSONPathNode[] {
    const found: jsonpath.JSONPathNode[] = [];
    try {
      for (const node of reading.lazyQuery(document as JSONValue)) {
        found.push(node);
        if (found.length > MAX_MATCHES) throw this.tooLarge(`has more matches than the limit of ${MAX_MATCHES}`);
      }
    } catch (error) {
      throw error instanceof SlowPattern ? this.tooLarge('has a pattern that is too slow to check') : error;
    }
    return found;
  }

  private tooLarge(fault: string): InputError {
    const message = `This JSONPath ${fault}.`;
    return new InputError({ code: 'overlay-too-large', message, place: this.place(), hint: 'Write a simpler one.' });
  }
}

function hintFor(selector: unknown, keys: string[]): string | undefined {
  if (!(selector instanceof jsonpath.selectors.NameSelector)) return undefined;
  if (!keys.includes('$ref')) return didYouMean(selector.name, keys);
  return `A $ref stands where "${selector.name}" is looked for, and JSONPath follows none. Name the place that it leads to.`;
}
