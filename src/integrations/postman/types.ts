export type Kind = 'collection' | 'environment' | 'monitor' | 'mock';

export interface Change {
  /** `kept`: a value that somebody set in Postman stays, although yours differs. */
  type: 'added' | 'changed' | 'removed' | 'kept';
  /** The path of a request or a folder, or the name of a variable or a setting. Never a variable's value. */
  what: string;
}

export interface Published {
  kind: Kind;
  name: string;
  /** In a dry run, what would happen. */
  action: 'created' | 'updated' | 'unchanged';
  changes: Change[];
  /** Absent for what a dry run would create. */
  uid?: string;
  /** The address of a mock. */
  url?: string;
}

/** What the reads have shown to be needed. All are made before the first is written. */
export interface Pending extends Published {
  /** Gives what only the write can tell. */
  write(): Promise<Pick<Published, 'uid' | 'url'> | void>;
}

export function actionOf(live: object | undefined, changes: Change[]): Published['action'] {
  if (!live) return 'created';
  return changes.some(({ type }) => type !== 'kept') ? 'updated' : 'unchanged';
}
