// Which operation of the new spec stands for one of the old.
import { cached } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { basePathOf } from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Sides } from '../types.js';

export interface Routes {
  matches: Map<Operation, Operation>;
  /** A part of the base path has moved into the paths, or out of them. */
  isRebased: boolean;
}

export function matchRoutes(apis: Sides<Api>): Routes {
  const plain = matchBelow(apis, { before: '', after: '' });
  const bases = mapSides(apis, ({ servers: [first = ''] }) => basePathOf(first));
  const whole = bases.before === bases.after ? plain : matchBelow(apis, bases);
  return whole.size > plain.size ? { matches: whole, isRebased: true } : { matches: plain, isRebased: false };
}

const withoutNames = (path: string): string => path.replace(/\{[^{}]*\}/g, '{}');

/** The path as the spec writes it, which may hold a query or a fragment to tell two operations apart. */
const writtenPath = ({ key, method }: Operation): string => key.slice(method.length + 1);

/** From the closest likeness to the loosest. A name in braces never reaches the server. */
const ROUTE_KEYS: ((operation: Operation) => string)[] = [
  writtenPath,
  (operation) => withoutNames(writtenPath(operation)),
  ({ url, path }) => withoutNames(url ?? path),
];

function matchBelow(apis: Sides<Api>, bases: Sides<string>): Map<Operation, Operation> {
  const matches = new Map<Operation, Operation>();
  const free = new Set(apis.after.operations);
  for (const pathOf of ROUTE_KEYS) {
    const candidates = new Map<string, Operation[]>();
    for (const one of free) cached(candidates, `${one.method} ${bases.after}${pathOf(one)}`, () => []).push(one);
    for (const one of apis.before.operations.filter((operation) => !matches.has(operation))) {
      const found = candidates.get(`${one.method} ${bases.before}${pathOf(one)}`)?.shift();
      if (!found) continue;
      matches.set(one, found);
      free.delete(found);
    }
  }
  return matches;
}
