export type ResourceKind = 'collection' | 'environment' | 'monitor' | 'mock';

export interface Change {
  /** `kept`: a value that somebody set in Postman stays, although yours differs. */
  type: 'added' | 'changed' | 'removed' | 'kept';
  /** The path of a request or a folder, or the name of a variable or a setting. Never a variable's value. */
  what: string;
}

export interface Published {
  kind: ResourceKind;
  name: string;
  /** In a dry run, what would happen. */
  action: 'created' | 'updated' | 'unchanged';
  changes: Change[];
  /** Absent for what a dry run would create. */
  uid?: string;
  /** The address of a mock. */
  url?: string;
}

/** A planned write. All writes are planned before the first one is sent. */
export interface PendingWrite extends Published {
  /** Sends it. Gives the uid and the URL of what was created. */
  write(): Promise<Pick<Published, 'uid' | 'url'> | void>;
}

export function actionFor(live: object | undefined, changes: Change[]): Published['action'] {
  if (!live) return 'created';
  return changes.some(({ type }) => type !== 'kept') ? 'updated' : 'unchanged';
}
