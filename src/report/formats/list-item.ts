/** An item of a list: what it says, and the tests or operations that it is about. Neither is escaped. */
export interface ListItem {
  text: string;
  where?: string;
}
