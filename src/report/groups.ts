import { printable } from '../core/index.js';

/** How many members of a group are kept by name. The rest are only counted. */
const NAMED = 10;

export interface Group<First> {
  /** What the first member brought along. */
  first: First;
  size: number;
  names: string[];
}

/** Tests gathered under a cause that they share, in the order in which the causes first showed. */
export class Groups<First> extends Map<string, Group<First>> {
  add(cause: string, name: string, first: First): void {
    const group = this.get(cause) ?? { first, size: 0, names: [] };
    this.set(cause, group);
    group.size += 1;
    if (group.names.length < NAMED) group.names.push(name);
  }
}

/** `A, B and 3 more`. */
export function describeMembers({ size, names }: Omit<Group<unknown>, 'first'>, most = NAMED): string {
  const named = names.slice(0, most);
  return named.join(', ') + (size > named.length ? ` and ${size - named.length} more` : '');
}

/** A printable line for each member that is kept by name. */
export function listMembers({ size, names }: Omit<Group<unknown>, 'first'>): string[] {
  const more = size > names.length ? [`… and ${size - names.length} more`] : [];
  return [...names.map((name) => `• ${printable(name)}`), ...more];
}
