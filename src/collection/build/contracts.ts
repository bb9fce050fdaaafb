// As much of an operation as a collection needs to judge it.
import { successStatuses } from '../../core/index.js';
import type { Operation, Reply } from '../../openapi/index.js';
import type { Contract, ReplyContract, RoutedContract } from '../../runtime/index.js';
import type { Schema } from '../../schema/index.js';

/** `expected` are the statuses that may pass beside the successes. */
export function toContract(operation: Operation, expected: string[], withRequest: boolean): Contract {
  const { replies, pointer } = operation;
  const successes = successStatuses(Object.keys(replies));
  const errors = expected.filter((status) => !/^[23]/.test(status));
  const canPass = (status: string): boolean =>
    successes.includes(status) || errors.some((error) => status === 'default' || status[0] === error[0]);
  const kept = Object.entries(replies).filter(([status]) => canPass(status));
  return {
    pointer,
    replies: Object.fromEntries(kept.map(([status, reply]) => [status, toReplyContract(reply)])),
    ...(withRequest && { request: toRequestContract(operation) }),
  };
}

function toReplyContract({ pointer, content, headers }: Reply): ReplyContract {
  const judged = headers.filter(({ name, required, schema }) => (required || schema) && !/^content-type$/i.test(name));
  return {
    pointer,
    ...(content.length > 0 && {
      content: content.map(({ mediaType, schema, itemSchema }) => ({ mediaType, schema, itemSchema })),
    }),
    ...(judged.length > 0 && {
      headers: judged.map((header) => ({ ...header, required: header.required || undefined, examples: undefined })),
    }),
  };
}

function toRequestContract(operation: Operation): RoutedContract {
  const { key, id, method, path, parameters, queryString, body, pointer } = operation;
  return {
    key,
    id,
    method,
    path,
    parameters: parameters.map((parameter) => ({ ...parameter, description: undefined, examples: undefined })),
    ...(queryString && { queryString: Object.assign({}, queryString, { examples: undefined }) }),
    body: body && {
      required: body.required,
      content: body.content.map((media) => ({ ...media, examples: undefined, itemSchema: undefined })),
    },
    pointer,
  };
}

export function schemasIn({ replies, request }: Contract): Schema[] {
  const holders: { schema?: Schema; itemSchema?: Schema }[] = [
    ...Object.values(replies).flatMap(({ content = [], headers = [] }) => [...content, ...headers]),
    ...(request?.parameters ?? []),
    ...(request?.queryString ? [request.queryString] : []),
    ...(request?.body?.content ?? []),
  ];
  return holders.flatMap(({ schema, itemSchema }) => [schema ?? [], itemSchema ?? []].flat());
}
