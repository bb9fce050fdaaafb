// What waybill and the process that runs Portman say to each other.

/** Every path is absolute, or relative to `cwd`. */
export interface Job {
  /** The folder of the installed Portman package. */
  home: string;
  /** The user's folder, which `$ref`s and `file:` scripts start from. */
  cwd: string;
  spec: string;
  config: string;
  /** What the user calls it, for `config` may be a copy. */
  configName: string;
  output: string;
  /** Portman's own options, by their long names. */
  options: Record<string, unknown>;
  /** The `PORTMAN_*` variables of the user's .env files. The process's own beat them. */
  fromFiles: Record<string, string>;
}

export interface Answer {
  /** The `PORTMAN_*` variables, under the names that the collection knows. */
  variables: Record<string, string>;
  /** The operations that the config names and the spec lacks. */
  unmatched: string[];
  /** Whether `baseUrl` comes from the config, as opposed to the spec. */
  setsBaseUrl: boolean;
}
