/** `1 test`, `2 tests`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A name from `wanted` that `taken` does not hold yet, which it then does. A twin's number goes between the marks. */
export function claim(taken: Set<string>, wanted: string, before = '', after = ''): string {
  let name = wanted;
  for (let twin = 2; taken.has(name); twin += 1) name = `${wanted}${before}${twin}${after}`;
  taken.add(name);
  return name;
}

/** `Pets`, then `Pets (2)`. */
export function claimTitle(taken: Set<string>, wanted: string): string {
  return claim(taken, wanted, ' (', ')');
}
