import { didYouMean, isObject, pointerKeys, unescapeComponent } from '../../core/index.js';
import type { Operation } from '../api.js';
import type { PendingLink } from './replies.js';

export function connectLinks(links: PendingLink[], operations: Operation[]): void {
  const byId = new Map(operations.toReversed().map(({ id, key }) => [id, key]));
  const knownIds = [...byId.keys()].filter((id) => id !== undefined);
  const keys = new Set(operations.map(({ key }) => key));

  // The address before the # is not fetched: a link is of use only if it leads into this API.
  function byReference(reference: string): string | undefined {
    const steps = pointerKeys(unescapeComponent(reference.replace(/^[^#]*/, '')));
    const [path, method] = steps.filter((step) => step !== 'additionalOperations').slice(-2);
    const key = `${method?.toUpperCase()} ${path}`;
    return keys.has(key) ? key : undefined;
  }

  for (const { name, node, into } of links) {
    if (!node.exists) continue;
    const id = node.at('operationId').text;
    const reference = node.at('operationRef').text ?? '';
    const operation = id === undefined ? byReference(reference) : byId.get(id);
    if (operation === undefined) {
      node.warn({
        code: 'dangling-link',
        message: `The link "${name}" leads to no operation of this spec, and is ignored.`,
        hint: id && didYouMean(id, knownIds),
      });
      continue;
    }
    const { value } = node.get('parameters');
    const parameters = isObject(value) ? value : {};
    into.push({ name, operation, parameters, requestBody: node.at('requestBody').value });
  }
}
