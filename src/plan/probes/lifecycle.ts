// What was created can be read, an update shows, and what was deleted is gone.
import { variable } from '../../core/index.js';
import type { HttpStep } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Resource, type Slot, isListed, pathTo, plain, replyEntities } from '../infer/index.js';
import { isFreeText, overlaps, sampleField, valueIn } from '../request/index.js';
import { changed } from './fields.js';
import { REFUSED, type Subject } from './probe.js';

/** Time for a server whose reads lag behind its writes. */
const SETTLE = { forMs: 2000, everyMs: 500 };
const SOFT_DELETE = /^(is)?(deleted|archived|trashed|removed|cancell?ed)(at|on)?$/;

export type Variation = Partial<HttpStep> & { label: string };

/** Behind a 202 the work may take any time. */
const isDeferred = ({ replies }: Operation): boolean => '202' in replies;

function shownFields({ operation, calls }: Subject, resource: Resource): Map<string, string> {
  const entities = replyEntities(operation, resource.nouns, calls.samples.schemas).filter(
    (entity) => !isListed(entity),
  );
  const fields = entities.flatMap(({ keys, shape }) =>
    Object.entries(shape.properties ?? {}).flatMap(([name, { writeOnly }]) =>
      writeOnly ? [] : [[name, pathTo([...keys, name])] as const],
    ),
  );
  return new Map(fields.toReversed());
}

/** Free text is what a server keeps as it got it. It may rewrite a date, an address or a key. */
function keptText({ call }: Subject, shown: Map<string, string>): Slot[] {
  const isPlain = ({ schema, many }: Slot): boolean =>
    schema.type === 'string' && !schema.format && !schema.enum && !schema.writeOnly && !many;
  const isKey = (slot: Slot): boolean => call.bindings.some((binding) => overlaps(binding.slot, slot));
  return call.slots.filter(
    (slot) =>
      slot.own &&
      isFreeText(slot.name) &&
      !/email|username/i.test(slot.name) &&
      isPlain(slot) &&
      !isKey(slot) &&
      shown.has(slot.name),
  );
}

export function isGone(read: Subject, remove: Subject, resource: Resource): Variation | undefined {
  const isSoft = [...shownFields(read, resource).keys()].some((name) => SOFT_DELETE.test(plain(name)));
  const onlyMarks = /\b(cancel|archive|deactivate|disable|soft|trash)/i.test(
    `${remove.operation.id} ${remove.operation.summary}`,
  );
  if (isDeferred(remove.operation) || isSoft || onlyMarks) return undefined;
  const after = [{ step: remove.step.key, was: 'accepted', otherwise: 'skip' } as const];
  return {
    label: 'gone after a delete',
    claim: `The deleted ${resource.name} is gone`,
    status: REFUSED,
    retry: SETTLE,
    after,
  };
}

/** Makes `writer` remember the values that it sends in these slots, and gives the read that must show them. */
function readBack(
  writer: HttpStep,
  slots: Slot[],
  shown: Map<string, string>,
): Pick<HttpStep, 'expectations' | 'retry' | 'after'> {
  const sent = slots.map((slot) => ({
    name: `probe.${slot.name}`,
    path: shown.get(slot.name) as string,
    value: valueIn(writer.request, slot) ?? null,
  }));
  writer.captures = [
    ...(writer.captures ?? []),
    ...sent.map(({ name, value }) => ({ variable: name, from: [{ value }] })),
  ];
  return {
    expectations: sent.map(({ name, path }) => ({ path, equals: variable(name) })),
    retry: SETTLE,
    after: [{ step: writer.key, was: 'accepted', otherwise: 'skip' }],
  };
}

export function showsCreate(read: Subject, create: Subject, resource: Resource): Variation | undefined {
  if (isDeferred(create.operation)) return undefined;
  const shown = shownFields(read, resource);
  const slots = keptText(create, shown).filter((slot) => valueIn(create.step.request, slot) !== undefined);
  return { label: 'shows what was created', ...readBack(create.step, slots, shown) };
}

/** An update of one text to a new value, and what the read after it must show. */
export function showsUpdate(
  read: Subject,
  update: Subject,
  resource: Resource,
): { change: Variation; check(sent: HttpStep): Variation } | undefined {
  const { samples, inference } = update.calls;
  const shown = shownFields(read, resource);
  // Another operation may address the record by its name.
  const isAddress = ({ name }: Slot): boolean => inference.keysOf(resource).some(({ key }) => key.name === name);
  const slot = isDeferred(update.operation) ? undefined : keptText(update, shown).find((one) => !isAddress(one));
  const recipe = slot && samples.sampler.fresh(slot.schema, sampleField(slot.schema, slot.name, samples));
  if (!slot || !recipe) return undefined;
  const request = changed(update, [[slot, variable('probe.new')]]);
  return {
    change: { label: `a new ${slot.name}`, request, fresh: { ...update.step.fresh, 'probe.new': recipe } },
    check: (sent) => ({
      label: `shows the ${update.operation.method} of ${slot.name}`,
      ...readBack(sent, [slot], shown),
    }),
  };
}
