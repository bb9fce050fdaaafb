// Applies what overrides say about a request.
import {
  type Json,
  type Keys,
  type Place,
  type Template,
  formatPlace,
  isObject,
  plainKeys,
  queryPath,
  valueAt,
  variablesIn,
} from '../../core/index.js';
import type {
  FieldLocation,
  LocalFile,
  ParameterPlace,
  PlannedBody,
  PlannedRequest,
  ValueSource,
} from '../../model/index.js';
import type { Operation, Sampler } from '../../openapi/index.js';
import { type Edits, PARAMETER_KEYS, WHOLE_BODY, removePath, setPath } from '../../overrides/index.js';
import { flatten } from '../../schema/index.js';
import { chooseMedia } from '../infer/index.js';
import { namesQueryString, replaceQueryString } from './query-string.js';
import { sampleBody, sampleField, sampleFullBody } from './sample.js';
import { asFormData, declaresFile, fileAsBody, formDataOf, withFilesInPart } from './uploads.js';
import { sourceAt, withValueIn } from './values.js';

export interface AppliedEdits {
  edits: Edits;
  /** The rule names the operation itself, not through a glob. */
  exact: boolean;
}

export interface EditedRequest {
  request: PlannedRequest;
  /** The places that overrides set or removed, which inference leaves alone. */
  touched: FieldLocation[];
  sources: ValueSource[];
  /** Where each variable was first used. */
  usedAt: Map<string, Place>;
}

interface EditOptions {
  operation?: Operation;
  sampler: Sampler;
  /** Variables that cannot exist yet, like the token during the login. A glob's entry that uses one is ignored. */
  unavailable: string[];
  /** Called for each entry of a rule that matched a field. */
  onMatch(edits: Edits, keys: Keys): void;
}

/** The rule of a value that `waybill learn` has found. */
export const LEARNED = 'learned';
const SEARCH_DEPTH = 4;

export function editRequest(start: PlannedRequest, applied: AppliedEdits[], options: EditOptions): EditedRequest {
  const { operation, sampler, unavailable, onMatch } = options;
  const result: EditedRequest = { request: start, touched: [], sources: [], usedAt: new Map() };
  const filesOf = ({ edits, exact }: AppliedEdits): [string, LocalFile | LocalFile[]][] =>
    Object.entries(edits.files ?? {}).filter(([part]) => exact || declaresFile(operation, part, sampler));
  // The form is chosen before any rule is applied, so that the rules edit the body that is sent.
  const hasFileParts = applied.flatMap(filesOf).some(([part]) => part !== WHOLE_BODY);
  const form = hasFileParts ? formDataOf(operation) : undefined;
  if (hasFileParts) result.request = { ...start, body: asFormData(start.body, form, sampler) };
  const media = form ?? (operation && chooseMedia(operation));

  function record(edits: Edits, keys: Keys, locations: FieldLocation[], value?: Template): void {
    if (locations.length === 0) return;
    onMatch(edits, keys);
    result.touched.push(...locations);
    const place = edits.placeOf(...keys);
    for (const name of variablesIn(value)) if (!result.usedAt.has(name)) result.usedAt.set(name, place);
    if (value === undefined) return;
    const [variable] = variablesIn(value);
    const added = locations.map((location) =>
      sourceAt(location, { variable, rule: edits.learned ? LEARNED : 'override', why: formatPlace(place) }),
    );
    result.sources = [...result.sources.filter((old) => !added.some((one) => one.place === old.place)), ...added];
  }

  const inBody = (places: Keys[]): FieldLocation[] => places.map((keys) => ({ in: 'body', keys }));
  const declaredButUnsent = (path: string): Keys[] =>
    media ? queryPath(sampleFullBody(media, SEARCH_DEPTH, sampler), path).map(({ keys }) => keys) : [];

  const newBody = (): PlannedBody =>
    media ? sampleBody(media, sampler) : { mediaType: 'application/json', value: {} };

  /** An edit may reach into an optional part that the sample left out, so that part is put in first. */
  function withPartsFor(path: string, body: Json): Json {
    if (!media?.schema || !isObject(body) || queryPath(body, path).length > 0) return body;
    const keys = plainKeys(path);
    if (keys) {
      const [name = ''] = keys.map(String);
      const field = valueAt(flatten(media.schema, sampler.schemas).properties as Json, [name]);
      const isMissing = keys.length > 1 && !Object.hasOwn(body, name) && isObject(field);
      return isMissing ? { ...body, [name]: sampleField(field, name, sampler) } : body;
    }
    const full = sampleFullBody(media, SEARCH_DEPTH, sampler);
    const names = queryPath(full, path)
      .map(({ keys: [name] }) => String(name))
      .filter((name) => !Object.hasOwn(body, name));
    return { ...body, ...Object.fromEntries(names.map((name) => [name, valueAt(full, [name]) ?? null])) };
  }

  for (const { edits, exact } of applied) {
    const applies = (value: Template): boolean =>
      exact || !variablesIn(value).some((name) => unavailable.includes(name));
    for (const part of Object.keys(PARAMETER_KEYS) as ParameterPlace[]) {
      const key = PARAMETER_KEYS[part];
      for (const [name, value] of Object.entries(edits[key] ?? {})) {
        if (!applies(value) || (part === 'path' && !result.request.url.includes(`{${name}}`))) continue;
        const location: FieldLocation = { in: part, keys: [name] };
        if (operation && namesQueryString(location, operation)) {
          const { request, replaced } = replaceQueryString(result.request, operation, value);
          result.request = request;
          result.touched.push(...replaced);
        } else
          result.request = withValueIn(result.request, location, value ?? undefined, { operation, overridden: true });
        record(edits, [key, name], [location], value ?? undefined);
      }
    }
    for (const [path, value] of Object.entries(edits.body ?? {})) {
      // Only a rule that names the operation gives a body to a request that has none.
      if (!applies(value) || (!result.request.body && !exact)) continue;
      const body = result.request.body ?? newBody();
      const { root, places } = setPath(withPartsFor(path, body.value), path, value);
      if (places.length > 0) result.request = { ...result.request, body: { ...body, value: root } };
      record(edits, ['body', path], inBody(places), value);
    }
    for (const [part, files] of filesOf({ edits, exact })) {
      const isWhole = part === WHOLE_BODY;
      const body = isWhole
        ? fileAsBody(files as LocalFile, operation)
        : withFilesInPart(asFormData(result.request.body, form, sampler), part, files);
      result.request = { ...result.request, body };
      record(edits, ['files', part], inBody([isWhole ? [] : [part]]), '');
    }
    const script = edits.scripts?.prerequest;
    if (script) result.request = { ...result.request, scripts: [...(result.request.scripts ?? []), script] };
    edits.remove?.forEach((path, index) => {
      const { body } = result.request;
      const { root, places } = removePath(body?.value ?? {}, path);
      const isWhole = places.some((keys) => keys.length === 0);
      result.request = { ...result.request, body: body && !isWhole ? { ...body, value: root } : undefined };
      record(edits, ['remove', index], inBody(places.length > 0 ? places : declaredButUnsent(path)));
    });
  }
  return result;
}
