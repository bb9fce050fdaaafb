/** The pact that a suite verified, with all that `waybill report` needs to publish the verdict later. */
export interface VerifiedPact {
  consumer: string;
  provider: string;
  /** One for each interaction, in the order of its results: the broker's id, or else null. */
  interactions: (string | null)[];
  /** Why its failures do not fail the job. */
  tolerated?: string;
  /** The broker's links. A pact from a file has none. */
  links?: { results: string; provider?: string };
  /** Of the provider. */
  version?: string;
  branch?: string;
}
