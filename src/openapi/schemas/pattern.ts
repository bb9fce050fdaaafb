import { compilePattern } from '../../schema/index.js';
import type { Node } from '../documents/index.js';

/** A pattern, or nothing if JavaScript has no way to read it. */
export function readPattern(written: string, node: Node): string | undefined {
  if (compilePattern(written)) return written;
  node.warn({ code: 'bad-pattern', message: `The pattern ${written} is not valid in JavaScript, and is not checked.` });
  return undefined;
}
