// The spellings of the place that a capture is taken from.
import type { CaptureSource } from '../model/index.js';

export function captureSourceOf(written: string): Exclude<CaptureSource, { value: unknown }> {
  const [, kind, rest = ''] = /^(header|cookie|request):\s*(.*)/s.exec(written) ?? [];
  if (kind === 'header') return { header: rest.trim() };
  if (kind === 'cookie') return { cookie: rest.trim() };
  return kind === 'request' ? { request: rest } : { body: written };
}
