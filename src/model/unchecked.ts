// A body that came, and that could not be judged.

const REASONS = {
  file: 'the spec calls it a file',
  'any-text': 'the spec allows any text',
  'no-schema': 'the spec has no schema for it',
  unreadable: 'waybill cannot read this format',
  'too-large': 'it has over a million elements and attributes',
  'no-item': 'the stream was cut off before its first item',
};

export type UncheckedReason = keyof typeof REASONS;

export interface UncheckedBody {
  /** As the spec declares it. */
  mediaType: string;
  reason: UncheckedReason;
}

export function describeUnchecked({ mediaType, reason }: UncheckedBody): string {
  return `${mediaType}: ${REASONS[reason]}`;
}

export function countUnchecked(amount: number): string {
  return `${amount} ${amount === 1 ? 'body' : 'bodies'} unchecked`;
}
