import type { Json } from '../../core/index.js';
import type { Schemas } from '../types.js';
import { createValidator } from '../validate.js';
import { own } from '../values.js';
import { judgeBody } from './body.js';
import { readParameter } from './parameters.js';
import { isInQueryString, judgeQueryString } from './query-string.js';
import type { RouteMatch } from './router.js';
import { isSpread } from './styles.js';
import type { ParameterContract, RequestContract, RequestFault, WireRequest } from './types.js';

/** Every wrong place in a request. What the spec does not declare, and credentials, are not judged. */
export function judgeRequest(
  { route: contract, values }: RouteMatch<RequestContract>,
  request: WireRequest,
  schemas: Schemas,
): RequestFault[] {
  const validator = createValidator(schemas);
  const { parameters, queryString } = contract;

  /** What was sent for a parameter of the path or a header. The others are spread over pairs. */
  function textOf({ in: place, name }: ParameterContract): string | undefined {
    if (place === 'path') return own(values, name);
    return place === 'header' ? own(request.headers, name.toLowerCase()) : undefined;
  }

  function read(parameter: ParameterContract): Json | undefined {
    if (parameter.in === 'path' || parameter.in === 'header') {
      const text = textOf(parameter);
      return text === undefined ? undefined : readParameter(parameter, text, parameters, schemas);
    }
    const pairs = parameter.in === 'query' ? request.query : (request.headers['cookie'] ?? '');
    const value = readParameter(parameter, pairs, parameters, schemas);
    // An exploded object without members is sent as nothing at all.
    return value === undefined && parameter.required && isSpread(parameter, schemas) ? {} : value;
  }

  const single = parameters.filter((one) => !isInQueryString(contract, one));
  const faults = single.flatMap((parameter): RequestFault[] => {
    const { name, required, schema, style, pointer } = parameter;
    const place = { in: parameter.in, name, keys: [], pointer };
    const value = read(parameter);
    if (value !== undefined) {
      const mismatches = validator.validate(value, schema, 'request');
      return mismatches.map((mismatch) => ({ ...place, ...mismatch, pointer: mismatch.pointer ?? pointer }));
    }
    const actual = textOf(parameter);
    if (actual !== undefined) return [{ ...place, keyword: 'style', expected: `the ${style} style`, actual }];
    return required ? [{ ...place, keyword: 'required', expected: 'this parameter' }] : [];
  });
  const inQuery = queryString ? judgeQueryString(queryString, request.query, schemas) : [];
  return [...faults, ...inQuery, ...judgeBody(contract, request, schemas)];
}

/** Judges a request by routes that differ only in the names of their variables, and gives the one that fits best. */
export function judgeTwins<T extends RequestContract>(
  matches: RouteMatch<T>[],
  request: WireRequest,
  schemas: Schemas,
): { route: T; faults: RequestFault[] } | undefined {
  return matches
    .map((match) => ({ route: match.route, faults: judgeRequest(match, request, schemas) }))
    .toSorted((first, second) => first.faults.length - second.faults.length)[0];
}
