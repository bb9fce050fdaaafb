/** Whether a status is the given code, or lies in the given range such as `4XX`. */
export function statusMatches(status: number, pattern: string | number): boolean {
  return [String(status), `${Math.floor(status / 100)}XX`].includes(String(pattern).toUpperCase());
}

/** The declared status that covers one received: the same, else its range, else `default`. */
export function matchStatus(status: number, declared: readonly string[]): string | undefined {
  return [String(status), `${Math.floor(status / 100)}XX`, 'default'].find((key) => declared.includes(key));
}

/** The declared statuses that mean success: 2xx and 3xx, or `default` if there is none. */
export function successStatuses(declared: readonly string[]): string[] {
  const successes = declared.filter((status) => /^[23]/.test(status));
  return successes.length > 0 ? successes : declared.filter((status) => status === 'default');
}

/** The declared status by which a reply is judged. Beside a declared success, `default` describes errors. */
export function declarationOf(status: number, declared: readonly string[]): string | undefined {
  return matchStatus(status, status < 400 ? successStatuses(declared) : declared);
}
