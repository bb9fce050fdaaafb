// Which fields of a request get a value that is made anew in each run.
import { type Json, cached } from '../core/index.js';
import { isMark } from '../model/index.js';
import { type Call, isChosenKey, targetResource } from './call.js';
import type { Calls } from './calls.js';
import {
  type Binding,
  ID_WORDS,
  type RequestField,
  type Resource,
  isIdName,
  isRead,
  isReference,
  normalName,
  nounOf,
  saysLookUp,
  splitIdentifier,
  wordsOf,
} from './infer/index.js';
import { confirmedBy, isFreeText, sampleField, valueIn } from './request/index.js';

const UNIQUE_NAMES =
  /^(name|title|slug|code|sku|username|login|handle|email|alias|subdomain|hostname|identifier|reference|(external|client)(id|ref))$/;

type Context = Pick<Calls, 'inference' | 'sampler'>;

/** Whether a second run would collide with this one if it sent the same value. */
export function mustBeUnique(field: RequestField, call: Call, context: Context): boolean {
  const { operation, creates, target } = call;
  const { inference } = context;
  if (!operation || isRead(operation) || field.many) return false;
  if (field.in === 'header') return normalName(field.name).endsWith('idempotencykey');
  // `POST /shelves?shelfId=` lets the client choose the id.
  if (field.in === 'query')
    return isIdName(field.name) && Boolean(creates?.nouns.includes(nounOf(splitIdentifier(field.name).stem)));
  if (field.in !== 'body') return isChosenKey(field, creates);
  if (!field.own || (!creates && saysLookUp(operation))) return false;
  if (refersToAnother(field, call, context)) return false;
  if (/\bunique\b/i.test(field.description ?? '') && creates) return true;
  const resource = creates ?? target?.binding?.resource;
  // A collision is likely only if the operation declares a conflict, or if some operation addresses such a record.
  const isAddressable = resource !== undefined && inference.keysOf(resource).length > 0;
  if (!('409' in operation.replies) && !isAddressable) return false;
  const [first = '', ...rest] = wordsOf(field.name);
  const isQualified = rest.length > 0 && (first === 'new' || resource?.nouns.includes(nounOf(first)));
  const name = isQualified ? rest.join('') : normalName(field.name);
  return UNIQUE_NAMES.test(name) || (creates !== undefined && ID_WORDS.includes(name));
}

/** Whether a field names a record other than the one that its call creates or changes. No value is invented for it. */
export function refersToAnother(field: RequestField, call: Call, { inference }: Context): boolean {
  const own = call.creates ?? targetResource(call);
  // A record that is addressed by this field has it as its own name.
  const isKey = own !== undefined && namesOf(own, { inference }).includes(field.name);
  return field.in === 'body' && !isKey && isReference(field, own, inference.resources);
}

/** Whether paths hold its records' names whole, as in `shelves/1`. */
export function hasResourceNames(resource: Resource, { inference }: Context): boolean {
  return inference.keysOf(resource).some(({ field }) => field.nameTemplate !== undefined);
}

/** The server makes a resource name, so a create sends none unless it must. */
export function isNamedByServer(field: RequestField, { creates }: Call, context: Context): boolean {
  return (
    field.own && field.name === 'name' && !field.required && creates !== undefined && hasResourceNames(creates, context)
  );
}

/** What a field holds before it is made unique. */
export function plainValueOf(field: RequestField, { request }: Call, { sampler }: Context): Json {
  return valueIn(request, field) ?? sampleField(field.schema, field.name, sampler);
}

const marksByCall = new WeakMap<Call['fields'], RequestField[]>();

/**
 * The fields that tell a create's record from all others. They keep it from being an upsert of an old record, prove
 * that a reply shows the new one, and let the run find it if no reply comes. Each is sent, even if it is optional.
 */
export function markFieldsOf(call: Call, context: Context): RequestField[] {
  return cached(marksByCall, call.fields, () => chooseMarks(call, context));
}

const namesByKeys = new WeakMap<Binding[], string[]>();

/** The fields by which the resource's own routes address a record. */
export function namesOf(resource: Resource, { inference }: Pick<Context, 'inference'>): string[] {
  const isOwnRoute = ({ rule }: Binding): boolean => ['nesting', 'look-up-path', 'segment-name', 'link'].includes(rule);
  const keys = inference.keysOf(resource);
  return cached(namesByKeys, keys, () => {
    const names = keys.filter(isOwnRoute).map(({ key }) => key.name);
    return [...new Set(names)].filter((name) => !ID_WORDS.includes(normalName(name)));
  });
}

function chooseMarks(call: Call, context: Context): RequestField[] {
  const { creates, request, bindings } = call;
  if (!creates) return [];
  const given = call.uniqueFields.filter((field) => field.own || isChosenKey(field, creates));
  const { inference, sampler } = context;
  const isSent = (field: RequestField): boolean => valueIn(request, field) !== undefined;
  const isData = (field: RequestField): boolean =>
    field.own &&
    !field.many &&
    !refersToAnother(field, call, context) &&
    !bindings.some((binding) => binding.field === field);
  const isFree = (field: RequestField): boolean =>
    !isNamedByServer(field, call, context) && !confirmedBy(field, request);
  const canMark = (field: RequestField): boolean =>
    isMark(sampler.fresh(field.schema, plainValueOf(field, call, context)));
  const candidates = call.fields.filter((field) => (isData(field) && isFree(field)) || isChosenKey(field, creates));

  // An example or a suggested value, such as a currency, may be the only kind that the server takes.
  const placeholder = sampleField({ type: 'string' }, '', sampler);
  const isAnyText = (field: RequestField): boolean =>
    isFreeText(field.name) || UNIQUE_NAMES.test(normalName(field.name)) || valueIn(request, field) === placeholder;
  const keys = namesOf(creates, context);
  const filters = (creates.list?.parameters ?? []).filter((one) => one.in === 'query').map(({ name }) => name);
  const isAmong = (names: string[], { name }: RequestField): boolean =>
    names.map(normalName).includes(normalName(name));
  const isName = (field: RequestField): boolean => {
    if (ID_WORDS.includes(normalName(field.name))) return field.required;
    if (isAmong(keys, field)) return field.schema.type === 'string' && (isSent(field) || isAnyText(field));
    return isAmong(filters, field) && isAnyText(field);
  };
  const isUnique = (field: RequestField): boolean =>
    isSent(field) && !ID_WORDS.includes(normalName(field.name)) && mustBeUnique(field, call, context);

  const marks = candidates.filter((field) => isChosenKey(field, creates) || isName(field) || isUnique(field));
  const usable = [...given, ...marks.filter(canMark)];
  if (usable.length > 0 || inference.keysOf(creates).length === 0) return usable;
  // A 201 is proof enough, and not worth a field that the server may not want.
  const mayAdd = !('201' in (creates.create?.replies ?? {}));
  const isCaption = ({ name }: RequestField): boolean => mayAdd && isFreeText(name) && !/email|username/i.test(name);
  const mark = [...candidates.filter(isSent).filter(isAnyText), ...candidates.filter(isCaption)].find(canMark);
  return mark ? [mark] : [];
}
