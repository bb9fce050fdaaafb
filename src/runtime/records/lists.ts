// Remembers the ids that a list has shown. A later create that answers with one of them has made nothing.
import { splitUrl, toText } from '../../core/index.js';
import type { CreatedRecord, Creation, Listing } from '../../model/index.js';
import type { Received } from '../reply/index.js';
import { currentScope } from '../state.js';
import type { RecordContext } from './context.js';
import { findKeys } from './marks.js';
import { fillUrl } from './reader.js';
import { isDeletable } from './tracking.js';

export function rememberList({ state, values }: RecordContext, listing: Listing, { json }: Received): void {
  const url = fillUrl(listing.url, values([]));
  if (url === undefined) return;
  // A server may hand out the id of the run's own record again, once the run has deleted it.
  const own = state.createdRecords.filter(({ resource }) => resource === listing.resource).filter(isDeletable);
  const ownIds = own.map(({ identity }) => lastKeyOf(identity));
  const shown = findKeys(json, listing.ids, []).all.map(toText);
  const scope = currentScope(state);
  const earlier = scope.listed?.find((list) => list.url === url);
  const ids = [...new Set([...(earlier?.ids ?? []), ...shown.filter((id) => !ownIds.includes(id))])];
  scope.listed = [...(scope.listed ?? []).filter((list) => list !== earlier), { url, ids }];
}

export function wasListed(context: RecordContext, { search }: Creation, identity: CreatedRecord['identity']): boolean {
  const { folder, shared } = context.state;
  const url = splitUrl(fillUrl(search?.url, context.values([])) ?? '').path;
  const lists = [...(folder.listed ?? []), ...(shared.listed ?? [])];
  return lists.some((list) => list.url === url && list.ids.includes(lastKeyOf(identity)));
}

function lastKeyOf(identity: CreatedRecord['identity']): string {
  return toText(Object.values(identity).at(-1) ?? '');
}
