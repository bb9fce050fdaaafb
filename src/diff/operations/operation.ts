import { mapSides, notePresence } from '../difference.js';
import { compareContent } from './content.js';
import { compareParameters } from './parameters.js';
import { compareReplies } from './replies.js';
import type { OperationScope } from './scope.js';
import { compareSecurity } from './security.js';

export function compareOperation(scope: OperationScope): void {
  compareLabels(scope);
  compareSecurity(scope);
  compareParameters(scope);
  compareQueryString(scope);
  compareBody(scope);
  compareReplies(scope);
}

function compareLabels({ operations, at }: OperationScope): void {
  const { note, subject } = at({ part: 'operation' }, '');
  const place = subject(mapSides(operations, ({ pointer }) => pointer));
  const { before: from, after: to } = mapSides(operations, ({ id }) => id);
  if (operations.after.deprecated && !operations.before.deprecated) note('deprecated', place, 'is now deprecated');
  if (from === undefined || from === to) return;
  // No request holds it, but generated clients and overrides do.
  note('operation-id-changed', place, `had the operationId ${from}, and now has ${to ?? 'none'}`, { from, to });
}

/** Its fields are compared as parameters. */
function compareQueryString({ operations, at }: OperationScope): void {
  const { before, after } = mapSides(operations, ({ queryString }) => queryString);
  const [from, to] = [before, after].map((one) => one?.mediaType ?? 'application/x-www-form-urlencoded');
  if (from === to) return;
  const { note, subject } = at({ part: 'parameter', direction: 'request', in: 'querystring' }, 'query');
  const place = subject({ before: before?.pointer, after: after?.pointer });
  note('serialisation-changed', place, `was written as ${from}, and is now as ${to}`, { from, to });
}

function compareBody({ operations, at }: OperationScope): void {
  const part = at({ part: 'body', direction: 'request' }, 'request body');
  const bodies = mapSides(operations, ({ body }) => body);
  const holders = mapSides(operations, ({ pointer, body }) => body?.content[0]?.pointer ?? pointer);
  notePresence(bodies, part.subject(mapSides(bodies, (body) => body?.content[0]?.pointer)), part.note);
  const { before, after } = bodies;
  if (before && after) compareContent({ before: before.content, after: after.content }, holders, 'request', part);
}
