/** The outside world, as far as stages need it. The command line passes the process's own. */
export interface Host {
  cwd: string;
  env: Record<string, string | undefined>;
  /** Results: what a user would pipe or keep. */
  out: Terminal;
  /** Progress and warnings. */
  err: Terminal;
}

export interface Terminal {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}
