// Finds a record's key, the value that identifies it, in the operation that creates or lists the record.
import { type Keys, cached, lastLiteral } from '../../core/index.js';
import type { CaptureSource } from '../../model/index.js';
import type { Schema, Schemas } from '../../schema/index.js';
import {
  type Entity,
  declaredType,
  entitiesIn,
  isListed,
  isScalar,
  mergedShape,
  pathTo,
  replyEntities,
} from './entities.js';
import { chooseMedia } from './fields.js';
import type { Resource } from './resources.js';
import { ID_WORDS, KEY_WORDS, isIdName, normalName, nounOf, singular, wordsOf } from './words.js';

/** A value that the producer sent: a place in its body, or one of its parameters. */
export type SentSource = { sentBody: Keys } | { sentParameter: string };
export type KeySource = CaptureSource | SentSource;

export interface Key {
  /** The field, as the resource calls it. */
  name: string;
  type?: string;
  pattern?: string;
  /** Where the create and the list give it, in the order in which to try. */
  sources: Record<'create' | 'list', KeySource[]>;
  /** `exact`: the spec shows a field of the name asked for. `likely`: it shows an id. `guess`: it shows nothing. */
  match: 'exact' | 'likely' | 'guess';
  /** The spec does not describe the reply that is expected to give it. */
  isUndescribed?: boolean;
}

interface RecordField {
  name: string;
  plainName: string;
  keys: Entity['keys'];
  schema: Schema;
  required: boolean;
}

const HANDLES = ['login', 'username', 'slug'];

/** "The name of the tag", "Tag name". */
const DESCRIBED_KEY = /^(?:the |an? )?(?:(name|slug|number|path|code) of\b|[\w']+ (name|slug|number|path|code)\.?$)/i;

const isNumeric = (type: string | undefined): boolean => type === 'integer' || type === 'number';

export function typesAgree(one: string | undefined, other: string | undefined): boolean {
  return !one || !other || isNumeric(one) === isNumeric(other);
}

/** Whether the key is a text that the create sends. The run makes such a key anew, so no other record has it. */
export function isChosenName({ sources, type }: Key): boolean {
  return !isNumeric(type) && sources.create.some((source) => 'sentBody' in source || 'sentParameter' in source);
}

/** `description` is what the spec says of the wanted value. */
export type FindKey = (resource: Resource, wanted: string, schema: Schema, description?: string) => Key;

export function createKeyFinder(schemas: Schemas): FindKey {
  const known = new Map<Resource, { fields: Survey; keys: Map<string, Key> }>();
  return (resource, wanted, schema, description = '') => {
    const { fields, keys } = cached(known, resource, () => ({
      fields: surveyFields(resource, schemas),
      keys: new Map(),
    }));
    const type = declaredType(schema);
    const isUuid = schema.format === 'uuid';
    const described = DESCRIBED_KEY.exec(description)?.slice(1).find(Boolean)?.toLowerCase();
    return cached(keys, `${type} ${isUuid} ${described} ${wanted}`, () =>
      findKey(resource, fields, { wanted, type, isUuid, described }),
    );
  };
}

interface Wanted {
  wanted: string;
  type?: string;
  isUuid: boolean;
  /** The field that the parameter's description names. */
  described?: string;
}

/**
 * The fields that may be meant, if none is spelled like the parameter: `filepath` is a `path`, an `index` a `number`.
 */
function nearNames({ wanted, described }: Wanted, fields: RecordField[]): string[] {
  const name = normalName(wanted);
  const qualified = new Set(
    fields.filter((field) => wordsOf(field.name).at(-1) === name).map(({ plainName }) => plainName),
  );
  return [
    ...(described ? [described] : []),
    ...(name === 'index' ? ['number'] : []),
    ...['name', 'path'].filter((ending) => name.endsWith(ending)),
    ...(name.endsWith('name') && !HANDLES.includes(name) ? ['title'] : []),
    // `{name}` means the field `rule_name`, if no other field ends in that word.
    ...(KEY_WORDS.includes(name) && qualified.size === 1 ? qualified : []),
  ];
}

function findKey(resource: Resource, surveyed: Survey, asked: Wanted): Key {
  const { wanted, type, isUuid } = asked;
  const { replied, sent, listed } = surveyed;
  // Any number can be written as text, but hardly any text is a number.
  const fitting = (all: Entity[]): Entity[] =>
    all.filter(({ shape }) => !isNumeric(type) || isNumeric(declaredType(shape)));
  const bare = { made: fitting(surveyed.bare.made), found: fitting(surveyed.bare.found) };
  const { create, chosenKey } = resource;
  const named = (fields: RecordField[], name: string): RecordField[] =>
    fields.filter((field) => field.plainName === name);
  const fieldsNamed = (name: string): RecordField[] => [replied, sent, listed].flatMap((fields) => named(fields, name));
  const fromBody = ({ keys }: Pick<RecordField, 'keys'>): CaptureSource => ({ body: pathTo(keys) });
  const location: CaptureSource = { header: 'Location', segment: 0, ...(isNumeric(type) && { type: 'integer' }) };
  const declaresLocation = Object.values(create?.replies ?? {}).some(({ headers }) =>
    headers.some(({ name }) => normalName(name) === 'location'),
  );

  const spelledIn = (fields: RecordField[]): string | undefined =>
    spellings(wanted, resource).find((name) => named(fields, name).length > 0);
  const exact = spelledIn([...replied, ...sent]) ?? spelledIn(listed);
  const mayBeHandle = !declaresLocation && !isUuid && !(isIdName(wanted) && bare.made.length > 0);
  const likely =
    exact ??
    [...nearNames(asked, [...replied, ...listed]), ...ID_WORDS, ...(mayBeHandle ? [...HANDLES, ...KEY_WORDS] : [])]
      .flatMap((word) => [word, ...resource.nouns.map((noun) => noun + word)])
      .find((name) => fieldsNamed(name).some((field) => typesAgree(declaredType(field.schema), type)));
  const name = likely ?? 'id';
  const guessed = [...new Set([wanted.includes(' ') ? 'id' : wanted, 'id'])];
  const guesses = (wrappers: Entity['keys'][]): CaptureSource[] =>
    guessed.flatMap((field) => wrappers.map((keys) => fromBody({ keys: [...keys, field] })));
  const collection = lastLiteral(resource.segments);

  // One place only: a second field of that name is some other record's, which must never be taken for ours.
  const made: KeySource[] = named(replied, name).slice(0, 1).map(fromBody);
  const [chosen] = named(sent, name);
  // If the server returns the id, the one in the create's body is not used: the server may assign another.
  // That goes for an optional one too if there is a reply that the spec does not describe. It often selects an update.
  const isUndescribed = chosen?.required === false && replied.length === 0 && '200' in (create?.replies ?? {});
  const serverAssigns = ID_WORDS.includes(name) && (made.length > 0 || declaresLocation || isUndescribed);
  if (chosen && !serverAssigns) made.push({ sentBody: chosen.keys });
  if (made.length === 0) made.push(...bare.made.map(fromBody));
  const isShown = made.length > 0 || declaresLocation;
  if (!isShown) made.push(...guesses([[], ['data'], ['result'], [singular(collection)]]));
  // A `Location` may also name a job or a page, so it is used only if the spec shows the key in no body.
  const answers201 = create !== undefined && '201' in create.replies;
  if ((declaresLocation && made.length === 0) || (!isShown && answers201)) made.push(location);

  const found = [...named(listed, spelledIn(listed) ?? name), ...(listed.length === 0 ? bare.found : [])].map(fromBody);
  const listWrappers = [...new Set(['data', 'items', 'results', collection])].map((key): Entity['keys'] => [key, 0]);
  if (found.length === 0) found.push(...guesses([[0], ...listWrappers]));

  const [field] = fieldsNamed(name);
  if (chosenKey && (!exact || spellings(chosenKey, resource).includes(name))) {
    return { name: chosenKey, type, sources: { create: [{ sentParameter: chosenKey }], list: found }, match: 'exact' };
  }
  const inexact = likely || isShown || bare.found.length > 0 ? 'likely' : 'guess';
  return {
    name: field?.name ?? 'id',
    type: field && declaredType(field.schema),
    pattern: field?.schema.pattern,
    sources: { create: made, list: found },
    match: exact ? 'exact' : inexact,
    isUndescribed: serverAssigns && !isShown,
  };
}

/** What a resource may call the field that others call `wanted`: `petId` is its `id`, and `id` its `petId`. */
function spellings(wanted: string, { nouns }: Resource): string[] {
  const parts = wordsOf(wanted).map((word, index, all) => (index === all.length - 1 ? singular(word) : word));
  const tails = parts.flatMap((_, index) => {
    const isOwnPrefix = nouns.some((noun) => nounOf(parts.slice(0, index)).endsWith(noun));
    const isEnding = index === parts.length - 1 && [...ID_WORDS, ...KEY_WORDS].includes(parts[index] as string);
    return index > 0 && (isOwnPrefix || isEnding) ? [parts.slice(index).join('')] : [];
  });
  const prefixed = nouns.flatMap((noun) => [parts.join(''), ...tails].map((name) => noun + name));
  return [normalName(wanted), parts.join(''), ...tails, ...prefixed];
}

/** The fields of a record in the create's reply, in the create's body and in the list's reply. */
interface Survey {
  replied: RecordField[];
  sent: RecordField[];
  listed: RecordField[];
  /** Replies that are a scalar, or a list of scalars, and so may be the key itself. */
  bare: { made: Entity[]; found: Entity[] };
}

function surveyFields({ create, list, nouns }: Resource, schemas: Schemas): Survey {
  const fieldsOf = (entities: Entity[]): RecordField[] =>
    entities.flatMap(({ keys, shape }) =>
      Object.entries(shape.properties ?? {}).map(([name, schema]) => ({
        name,
        plainName: normalName(name),
        keys: [...keys, name],
        schema: mergedShape(schema, schemas),
        required: shape.required?.includes(name) ?? false,
      })),
    );
  const scalars = (fields: RecordField[]): RecordField[] => fields.filter(({ schema }) => isScalar(schema));
  // In `/repos/{owner}/{repo}`, `owner` is the `login` or a like field of the repository's nested `owner` object.
  const withHandles = (fields: RecordField[]): RecordField[] => [
    ...scalars(fields),
    ...fields
      .filter(({ name }) => !nouns.includes(nounOf(name)))
      .flatMap(({ keys, schema, ...names }) => {
        const handle = HANDLES.find((one) => schema.properties?.[one]);
        return handle ? [{ ...names, keys: [...keys, handle], schema: { type: 'string' as const } }] : [];
      }),
  ];
  const bareIn = (entities: Entity[]): Entity[] =>
    entities.filter(({ shape }) => declaredType(shape) && isScalar(shape));
  // The id of the job behind a 202 is not the id of the record.
  const isJob = ({ shape }: Entity): boolean =>
    shape.names.some((name) => /^(job|task|operation)$/.test(nounOf(name)) && nouns[0] !== nounOf(name));
  const replied = create ? replyEntities(create, nouns, schemas).filter((entity) => !isJob(entity)) : [];
  const listed = list ? replyEntities(list, nouns, schemas).filter(isListed) : [];
  const body = create && chooseMedia(create)?.schema;
  const sent = body ? entitiesIn(body, nouns, schemas).filter((entity) => !isListed(entity)) : [];
  return {
    replied: withHandles(fieldsOf(replied.toSorted((one, other) => Number(isListed(one)) - Number(isListed(other))))),
    sent: scalars(fieldsOf(sent)).filter(({ schema }) => !schema.readOnly),
    listed: withHandles(fieldsOf(listed)),
    bare: { made: bareIn(replied), found: bareIn(listed) },
  };
}
