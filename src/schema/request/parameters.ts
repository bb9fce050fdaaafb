// Reads one parameter of a request, wherever it travels.
import { type Json, cookieEntries, decodeForm, decodePercent, formEntries } from '../../core/index.js';
import type { Schemas } from '../types.js';
import { isSpread, memberNames, readPairs, readPathOrHeader } from './styles.js';
import type { ParameterContract } from './types.js';

/**
 * `text` is the parameter's own in a path or a header, and else the whole query or cookie header, which `all` share.
 * Undefined if it was not sent, or not in its style.
 */
export function readParameter(
  parameter: ParameterContract,
  text: string,
  all: ParameterContract[],
  schemas: Schemas,
): Json | undefined {
  const place = parameter.in;
  if (place === 'path') return readPathOrHeader(parameter, text, decodePercent, schemas);
  if (place === 'header') return readPathOrHeader(parameter, text, (part) => part.trim(), schemas);

  const hasMembers = memberNames(parameter.schema, schemas).length > 0;
  const declared = all
    .filter((other) => other.in === place && other !== parameter)
    .flatMap((other) => [
      other.name,
      ...(isSpread(other, schemas) && !hasMembers ? memberNames(other.schema, schemas) : []),
    ]);
  if (place === 'query')
    return readPairs(parameter, { entries: formEntries(text), decode: decodeForm, declared }, schemas);
  const decode = parameter.style === 'cookie' ? String : decodePercent;
  return readPairs(parameter, { entries: cookieEntries(text), decode, declared }, schemas);
}
