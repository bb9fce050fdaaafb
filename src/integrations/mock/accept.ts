import { bodyKind, essence, matchMediaType } from '../../core/index.js';

/** What an Accept header admits of the offers, best first. Among equals JSON leads. */
export function negotiate<T extends { mediaType: string }>(offers: T[], accept: string | undefined): T[] {
  const ranges = (accept?.trim() || '*/*').split(',');
  const isJson = ({ mediaType }: T): number => Number(bodyKind(mediaType) === 'json');

  function quality({ mediaType }: T): number {
    const range = matchMediaType(mediaType, ranges) ?? ranges.find((one) => matchMediaType(one, [mediaType]));
    if (range === undefined) return 0;
    const stated = Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1);
    // A type that is named beats one that a wildcard of the same quality covers.
    return essence(range).includes('*') ? stated * 0.9999 : stated;
  }

  return offers
    .filter((offer) => quality(offer) > 0)
    .toSorted((first, second) => quality(second) - quality(first) || isJson(second) - isJson(first));
}
