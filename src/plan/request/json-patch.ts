// A JSON Patch names the field that it changes, and its schema cannot say which fields there are.
import { type Json, appendPointer, segmentsOf } from '../../core/index.js';
import type { Media, Operation, Sampler } from '../../openapi/index.js';
import type { FlatSchema, Schemas } from '../../schema/index.js';
import {
  type Inference,
  chooseMedia,
  entitiesIn,
  isIdName,
  mergedShape,
  normalName,
  replyEntities,
} from '../infer/index.js';
import { isFreeText } from './optional-fields.js';

const isPatchType = ({ mediaType }: Media): boolean => mediaType.includes('json-patch');

/** The schema of one step, if the operation takes a JSON Patch. Some frameworks offer its media type for any body. */
function stepSchema({ method }: Operation, media: Media, schemas: Schemas): FlatSchema | undefined {
  const isDeclared = isPatchType(media);
  const body = mergedShape(media.schema ?? {}, schemas);
  // Generators also describe the class that holds the list, or nothing of it.
  const list = body.properties?.operations && isDeclared ? mergedShape(body.properties.operations, schemas) : body;
  const step = mergedShape(list.items ?? list, schemas);
  const hasSteps = Boolean(step.properties?.op && step.properties.path) && (list.items !== undefined || isDeclared);
  return hasSteps || (isDeclared && method === 'PATCH' && !step.properties) ? step : undefined;
}

/** The fields that a patch may change. Those that the record is created with come first, since it surely has them. */
function changeableFields(operation: Operation, inference: Inference, schemas: Schemas): [string, FlatSchema][] {
  const segments = segmentsOf(operation.path);
  const target = inference.parameterBindings(operation).find(({ field }) => `{${field.name}}` === segments.at(-1));
  const nouns = target?.resource.nouns ?? [];
  const sentTo = (other?: Operation): FlatSchema[] => {
    const schema = other && chooseMedia(other)?.schema;
    return schema
      ? entitiesIn(schema, nouns, schemas)
          .slice(0, 1)
          .map(({ shape }) => shape)
      : [];
  };
  const shownBy = (other?: Operation): FlatSchema[] =>
    other
      ? replyEntities(other, nouns, schemas)
          .slice(0, 1)
          .map(({ shape }) => shape)
      : [];
  const fieldsOf = (shapes: FlatSchema[]): [string, FlatSchema][] =>
    shapes
      .flatMap(({ properties = {} }) => Object.entries(properties))
      .map(([name, field]) => [name, mergedShape(field, schemas)]);

  const shown = fieldsOf([inference.routes.at('GET', segments), operation].flatMap(shownBy));
  const sent = fieldsOf([target?.resource.create, inference.routes.at('PUT', segments)].flatMap(sentTo));
  const isShown = ([name]: [string, FlatSchema]): boolean =>
    shown.length === 0 || shown.some(([other]) => other === name);
  const keys = (target ? inference.keysOf(target.resource) : []).map(({ key }) => normalName(key.name));
  const isChangeable = ([name, field]: [string, FlatSchema]): boolean =>
    !field.readOnly && !isIdName(name) && !keys.includes(normalName(name)) && !field.properties && !field.items;
  const writable = sent.filter(isShown).filter(isChangeable);
  return writable.length > 0 ? writable : shown.filter(isChangeable);
}

/** A text that need not be unique is the safest to change, and a flag the least safe. */
function riskOf([name, { type }]: [string, FlatSchema]): number {
  if (type === 'boolean') return 3;
  if (type !== 'string' || !isFreeText(name)) return 2;
  return /^(name|title|email|username)$/i.test(name) ? 1 : 0;
}

/** Undefined if the operation takes no JSON Patch, if the spec gives one, or if it shows no field of the record. */
export function samplePatch(
  operation: Operation,
  sampler: Sampler,
  inference: Inference,
): { mediaType: string; value: Json } | undefined {
  const { schemas } = sampler;
  const usual = chooseMedia(operation);
  const step = usual && stepSchema(operation, usual, schemas);
  if (!usual || !step) return undefined;
  const media = operation.body?.content.find(isPatchType) ?? usual;
  if (media.examples.length > 0 || mergedShape(media.schema ?? {}, schemas).examples) return undefined;
  const { op, path } = step.properties ?? {};
  const { enum: paths, examples } = mergedShape(path ?? {}, schemas);
  if (step.examples || examples) return undefined;

  const fields = changeableFields(operation, inference, schemas).toSorted((one, other) => riskOf(one) - riskOf(other));
  const pointerTo = (name: string): string => appendPointer('', name);
  const [name, field] = fields.find(([one]) => paths?.includes(pointerTo(one)) ?? true) ?? [];
  if (name === undefined || !field) return undefined;
  const verbs = mergedShape(op ?? {}, schemas).enum?.map(String) ?? [];
  const verb = [/^replace$/i, /^add$/i].flatMap((wanted) => verbs.filter((one) => wanted.test(one)))[0] ?? 'replace';
  const value = sampler.sample(field, { direction: 'request', name });
  return { mediaType: media.mediaType, value: [{ op: verb, path: pointerTo(name), value }] };
}
