/** A revision may hold a colon within braces, as `main@{2 days ago 10:00}` does. */
const GIT_LOCATION = /^git:((?:[^:{\n]|\{[^}\n]*\})+):(.+)$/;

/** A file as a revision of a git repository has it. */
export interface GitLocation {
  revision: string;
  path: string;
}

/** Also true for one that is malformed. */
export function isGitLocation(location: string): boolean {
  return location.startsWith('git:');
}

/** The parts of `git:REV:PATH`. */
export function parseGitLocation(location: string): GitLocation | undefined {
  const [, revision, path] = GIT_LOCATION.exec(location) ?? [];
  return revision && path && !revision.startsWith('//') ? { revision, path } : undefined;
}

export function formatGitLocation({ revision, path }: GitLocation): string {
  return `git:${revision}:${path}`;
}
