// The paths of operations, such as `/pets/{id}`.
import { remembered } from './cache.js';

/** The parts of a path. `/tasks/{id}:cancel`, `/tasks({id})/cancel` and `/tasks/{id}/cancel.json` give the same. */
export const segmentsOf = remembered((path): string[] => {
  return path.replace(/\.(json|xml|ya?ml|\{format\})$/, '').match(/\{[^{}]+\}|[\p{L}\d_$@~][^/{}():']*/gu) ?? [];
});

export function isVariable(segment: string | undefined): boolean {
  return segment?.startsWith('{') ?? false;
}

export function lastLiteral(segments: string[]): string {
  return segments.findLast((segment) => !isVariable(segment)) ?? '';
}
