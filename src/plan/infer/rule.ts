import { isVariable, segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import type { RequestField } from './fields.js';
import type { Key } from './keys.js';
import type { IncomingLink } from './links.js';
import type { Resource, Resources } from './resources.js';
import { saysCreate, sharedLength } from './routes.js';
import { isCommonKey } from './words.js';

/** What a rule may look at. */
export interface RuleInput {
  operation: Operation;
  field: RequestField;
  /** For a path parameter, the segments before it; else the whole path. */
  before: string[];
  resources: Resources;
  /** The key of a resource that would fill this field, by the field's name or another. */
  keyOf(resource: Resource, name?: string): Key;
  /** The links that lead to this field, or to the same place in a sibling path. */
  links: IncomingLink[];
  /** The resources whose records are addressed by a path parameter of this name, unless it is a common one. */
  addressedBy(name: string): Resource[];
  /** Whether a parameter of this name alone addresses a record, as the first of `/repos/{owner}/{repo}` does not. */
  isWholeKey(resource: Resource, name: string): boolean;
  /** The operations whose path is this one up to and including the field. */
  siblings: Operation[];
  /** For a field in the body: what was found for the operation's parameters. */
  parameterBindings: Binding[];
}

export interface RuleResult {
  resource: Resource;
  key: Key;
  why: string;
  /** The value may name a record that the producer did not make, so no write may use it. */
  borrowed?: boolean;
}

export interface InferenceRule {
  name: string;
  infer(input: RuleInput): RuleResult | undefined;
}

/** Stands for all bindings of its field's name, source and type. Hundreds of routes may share `/repos/{owner}`. */
export interface Tally {
  binding: Binding;
  count: number;
}

/** Each gives the bindings of path parameters that lead to a record of the run's own. */
export interface SettledParameters {
  /** Those that follow these segments. */
  after(before: string[]): Tally[];
  /** Those of this name in the same row of variables, where the whole row addresses one record. */
  inRow(segments: string[], name: string): Tally[];
  called(name: string): Tally[];
}

export interface ReviewInput extends RuleInput {
  /** What the first rules found, if anything. */
  first?: Binding;
  settled: SettledParameters;
}

/** A rule for a required field whose source is missing or in doubt, once all routes have been read. */
export interface ReviewRule {
  name: string;
  infer(input: ReviewInput): RuleResult | Binding | undefined;
}

export interface Binding extends RuleResult {
  field: RequestField;
  rule: string;
}

/** How many parents a resource has that the path does not name. */
export function foreignParents(resource: Resource, segments: string[]): number {
  return resource.segments.slice(sharedLength(resource.segments, segments)).filter(isVariable).length;
}

/**
 * Of resources that share a name, the one that the operation most likely means. One that is only listed, below parents
 * that the path does not name, is left out.
 */
export function nearestResource(candidates: Resource[], operation: Operation): Resource | undefined {
  if (candidates.length === 0) return undefined;
  const segments = segmentsOf(operation.path);
  // `/teams/{id}/repos/{org}/{repo}` means a repository that is created at `/orgs/{org}/repos`.
  const namedElsewhere = (resource: Resource): number =>
    resource.segments
      .slice(sharedLength(resource.segments, segments))
      .filter((segment) => isVariable(segment) && !isCommonKey(segment) && segments.includes(segment)).length;
  const cost = (resource: Resource): number =>
    (resource.create ? 0 : 1000) +
    foreignParents(resource, segments) * 100 -
    namedElsewhere(resource) * 105 -
    sharedLength(resource.segments, segments) * 10 +
    resource.segments.length +
    (resource.create && saysCreate(resource.create) ? 0 : 0.5);
  return candidates
    .filter((resource) => resource.create ?? foreignParents(resource, segments) === 0)
    .sort((one, other) => cost(one) - cost(other))[0];
}

/** The resource's own route holds this parameter, so it names what the records belong to: `/case/{project}`. */
export function isParentOf(resource: Resource, { field, before, keyOf }: RuleInput): boolean {
  if (sharedLength(resource.segments, [...before, '{}']) <= before.length) return false;
  return resource.segments[before.length] === `{${field.name}}` || keyOf(resource).match !== 'exact';
}
