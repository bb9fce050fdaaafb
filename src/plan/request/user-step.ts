// What a step that the user wrote asks for: one operation, or a request of its own.
import { InputError } from '../../core/index.js';
import type { PlannedRequest } from '../../model/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { type UserStep, selectOperations, splitContentType } from '../../overrides/index.js';

export function onlyOperation(step: UserStep, api: Api): Operation {
  const place = step.placeOf('operation');
  const [first, ...others] = selectOperations(step.operation ?? '', api.operations, { place }).operations;
  if (first && others.length === 0) return first;
  const message = `"${step.operation}" selects ${others.length + 1} operations, and a step is one request`;
  throw new InputError({ code: 'ambiguous-operation', message, place, hint: `Name one, such as "${first?.key}".` });
}

export function writtenRequest({ method, url, headers = {}, body }: NonNullable<UserStep['request']>): PlannedRequest {
  const { mediaType, others } = splitContentType(headers, body);
  return {
    method: method.toUpperCase(),
    url,
    parameters: others.map(([name, value]) => ({
      in: 'header',
      name,
      value,
      style: 'simple',
      explode: false,
      overridden: true,
    })),
    body: body === undefined ? undefined : { mediaType, value: body },
    security: [],
  };
}
