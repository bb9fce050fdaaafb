// A write is noted before it is sent, so that it is known even if no reply comes or the run is killed.
import { splitUrl } from '../../core/index.js';
import type { Creation, TrackedRecord } from '../../model/index.js';
import { findValue, toReceived } from '../reply/index.js';
import { makeFresh } from '../request/index.js';
import type { RecordContext } from './context.js';
import { marksOf, showsMark } from './marks.js';
import { fillUrl } from './reader.js';
import { identify, idsNamedBy, recordsNamedBy, track } from './tracking.js';

const NO_REPLY = toReceived(0, [], '');

/** Gives the note, if the step is one that leaves something. `url` is where the request goes. */
export function noteIntent(context: RecordContext, method: string, url: string): TrackedRecord | undefined {
  const { host, step, reader } = context;
  const { creates, leaves } = step;
  if (!creates && leaves === undefined) return undefined;
  const path = url.startsWith(`${reader.baseUrl}/`) ? url.slice(reader.baseUrl.length) : splitUrl(url).path;
  const request = `${method} ${path}`;
  const intent: TrackedRecord = {
    id: String(makeFresh({ kind: 'uuid' }, () => host.random())),
    resource: step.operation ?? request,
    identity: {},
    step: host.item.name,
    by: step.key,
    request,
    madeAt: host.now(),
    outcome: 'unanswered',
    uncertain: true,
    reason: 'no reply came, so it may have taken effect',
    ...(creates ? toCreate(context, creates) : { kind: 'write', undeletable: true }),
  };
  track(context, intent);
  context.report.intent = intent.id;
  return intent;
}

function toCreate(context: RecordContext, creation: Creation): Partial<TrackedRecord> {
  const { resource, remover, stays, within = [] } = creation;
  const { state, step, values } = context;
  const parents = [...idsNamedBy(state, within), ...recordsNamedBy(state, within).flatMap((one) => one.within ?? [])];
  const common = { resource, remover, within: parents.length > 0 ? [...new Set(parents)] : undefined };

  // An address that the run chose is known without any reply. No other record can be there.
  const chosen = values(
    (step.captures ?? []).map((capture) => ({
      variable: capture.variable,
      step: step.key,
      value: findValue(capture, NO_REPLY, values([])),
    })),
  );
  const identity = identify(creation, chosen);
  if (identity && showsMark(identity, marksOf(context))) {
    return { ...common, identity, address: fillUrl(creation.address, chosen), undeletable: stays !== undefined };
  }
  const search = toSearch(context, creation);
  return { ...common, search, marks: marksOf(context), undeletable: stays !== undefined || !search };
}

export function toSearch(context: RecordContext, { search, identity }: Creation): TrackedRecord['search'] {
  const values = context.values([]);
  const marks = marksOf(context);
  const url = fillUrl(search?.url, values);
  if (!search || url === undefined || marks.length === 0) return undefined;
  const parents = Object.entries(identity).filter(([name]) => !Object.hasOwn(search.keys, name));
  const known = identify({ resource: '', identity: Object.fromEntries(parents) }, values);
  return known && { ...search, url, marks, known };
}
