/** What a CI system says of its build. An empty text is unknown. */
export interface Build {
  commit?: string;
  /** For a pull request, its own branch. A tag has none. */
  branch?: string;
  mainBranch?: string;
  buildUrl?: string;
  pullRequest?: { description?: string };
}
