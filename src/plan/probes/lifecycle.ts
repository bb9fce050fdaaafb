// What was created can be read, an update shows, and what was deleted is gone.
import { variable } from '../../core/index.js';
import type { HttpStep } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { type RequestField, type Resource, isListed, normalName, pathTo, replyEntities } from '../infer/index.js';
import { isFreeText, overlaps, sampleField, valueIn } from '../request/index.js';
import { withChanges } from './fields.js';
import { type Probe, type ProbeSubject, REFUSAL, ifAccepted } from './probe.js';

/** Time for a server whose reads lag behind its writes. */
const READ_LAG = { forMs: 2000, everyMs: 500 };
const SOFT_DELETE = /^(is)?(deleted|archived|trashed|removed|cancell?ed)(at|on)?$/;

/** After a 202 the work may take any time. */
const isDeferred = ({ replies }: Operation): boolean => '202' in replies;

/** The JSONPath of each field that a read returns, by its name. */
function shownFields({ operation, calls }: ProbeSubject, resource: Resource): Map<string, string> {
  const entities = replyEntities(operation, resource.nouns, calls.sampler.schemas).filter(
    (entity) => !isListed(entity),
  );
  const fields = entities.flatMap(({ keys, shape }) =>
    Object.entries(shape.properties ?? {}).flatMap(([name, { writeOnly }]) =>
      writeOnly ? [] : [[name, pathTo([...keys, name])] as const],
    ),
  );
  return new Map(fields.toReversed());
}

/** The free-text fields, which a server stores unchanged. It may rewrite a date, an email address or a key. */
function keptText({ call }: ProbeSubject, shown: Map<string, string>): RequestField[] {
  const isPlain = ({ schema, many }: RequestField): boolean =>
    schema.type === 'string' && !schema.format && !schema.enum && !schema.writeOnly && !many;
  const isKey = (field: RequestField): boolean => call.bindings.some((binding) => overlaps(binding.field, field));
  return call.fields.filter(
    (field) =>
      field.own &&
      isFreeText(field.name) &&
      !/email|username/i.test(field.name) &&
      isPlain(field) &&
      !isKey(field) &&
      shown.has(field.name),
  );
}

export function showsDelete(read: ProbeSubject, remove: ProbeSubject, resource: Resource): Probe | undefined {
  const isSoft = [...shownFields(read, resource).keys()].some((name) => SOFT_DELETE.test(normalName(name)));
  const onlyMarks = /\b(cancel|archive|deactivate|disable|soft|trash)/i.test(
    `${remove.operation.id} ${remove.operation.summary}`,
  );
  if (isDeferred(remove.operation) || isSoft || onlyMarks) return undefined;
  return {
    label: 'gone after a delete',
    claim: `The deleted ${resource.name} is gone`,
    status: REFUSAL,
    retry: READ_LAG,
    after: ifAccepted(remove.step),
  };
}

/** Makes `writer` remember the values that it sends in these fields, and gives the read that must show them. */
function readBack(
  writer: HttpStep,
  fields: RequestField[],
  shown: Map<string, string>,
): Pick<HttpStep, 'expectations' | 'retry' | 'after'> {
  const sent = fields.map((field) => ({
    name: `probe.${field.name}`,
    path: shown.get(field.name) as string,
    value: valueIn(writer.request, field) ?? null,
  }));
  writer.captures = [
    ...(writer.captures ?? []),
    ...sent.map(({ name, value }) => ({ variable: name, from: [{ value }] })),
  ];
  return {
    expectations: sent.map(({ name, path }) => ({ path, equals: variable(name) })),
    retry: READ_LAG,
    after: ifAccepted(writer),
  };
}

export function showsCreate(read: ProbeSubject, create: ProbeSubject, resource: Resource): Probe | undefined {
  if (isDeferred(create.operation)) return undefined;
  const shown = shownFields(read, resource);
  const fields = keptText(create, shown).filter((field) => valueIn(create.step.request, field) !== undefined);
  return { label: 'shows what was created', ...readBack(create.step, fields, shown) };
}

/** An update of one text to a new value, and what the read after it must show. */
export function showsUpdate(
  read: ProbeSubject,
  update: ProbeSubject,
  resource: Resource,
): { change: Probe; check(sent: HttpStep): Probe } | undefined {
  const { sampler, inference } = update.calls;
  const shown = shownFields(read, resource);
  // Another operation may address the record by its name.
  const isAddress = ({ name }: RequestField): boolean =>
    inference.keysOf(resource).some(({ key }) => key.name === name);
  const field = isDeferred(update.operation) ? undefined : keptText(update, shown).find((one) => !isAddress(one));
  const recipe = field && sampler.fresh(field.schema, sampleField(field.schema, field.name, sampler));
  if (!field || !recipe) return undefined;
  const request = withChanges(update, [[field, variable('probe.new')]]);
  return {
    change: { label: `a new ${field.name}`, request, fresh: { ...update.step.fresh, 'probe.new': recipe } },
    check: (sent) => ({
      label: `shows the ${update.operation.method} of ${field.name}`,
      ...readBack(sent, [field], shown),
    }),
  };
}
