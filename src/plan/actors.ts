// Who sends a step, and what that actor has by then.
import { GENERAL_SCHEMES, actorVariable, authVariable, isAuthVariable, parseAuthVariable } from '../auth/index.js';
import { InputError, type Template, didYouMean, variable, variablesIn } from '../core/index.js';
import { type Actor, DEFAULT_ACTOR } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import {
  type Edits,
  type NamedActor,
  type Overrides,
  type UserStep,
  editsOf,
  withTheirNeeds,
} from '../overrides/index.js';
import { type Sender, capturedBy } from './request/index.js';

export class Actors {
  /** The overrides' variables, and a plain name for each value that only one login captures. */
  readonly variables: Record<string, Template>;
  readonly all: NamedActor[];
  private readonly schemes: string[];

  constructor(
    private readonly overrides: Overrides,
    api: Api,
  ) {
    this.all = overrides.actors ?? [];
    this.schemes = [...new Set([...Object.keys(api.securitySchemes), ...Object.keys(GENERAL_SCHEMES)])];
    for (const actor of this.all) this.checkSchemes(actor);
    this.variables = { ...this.plainNames(), ...overrides.variables };
  }

  /** Undefined for the default actor. */
  named(name: Actor, { placeOf }: Pick<Edits, 'placeOf'>): NamedActor | undefined {
    if (name === DEFAULT_ACTOR) return undefined;
    // Editors save an accented letter in different Unicode forms.
    const found = this.all.find((actor) => actor.name.normalize() === name.normalize());
    if (found) return found;
    const names = [DEFAULT_ACTOR, ...this.all.map((actor) => actor.name)];
    const hint = didYouMean(name, names) ?? 'Define it under `actors` in an overrides file.';
    throw new InputError({ code: 'unknown-actor', message: `There is no actor "${name}"`, place: placeOf('as'), hint });
  }

  /** The actor whose login has this step, be it among the `needs` of another. */
  loginWith(step: UserStep): NamedActor | undefined {
    return this.all.find(({ login }) => withTheirNeeds(login).includes(step));
  }

  /**
   * The actor as it is when a request is sent. `own` are the rules and steps that the request is written in, and
   * `earlier` the steps before it in its scenario and in its `needs`.
   */
  sender(actor: NamedActor, own: Edits[] = [], earlier: Edits[] = []): Sender {
    const { rules, setup } = this.overrides;
    const isOwn = (one: Edits): boolean => one.as !== undefined && this.named(one.as, one) === actor;
    const session: Edits[] = [
      ...withTheirNeeds(actor.login),
      ...rules.filter((rule) => isOwn(rule) && capturesIn(rule).some(isAuthVariable)),
      ...[...withTheirNeeds(setup), ...earlier].filter(isOwn),
    ];
    const position = session.findIndex((one) => own.includes(one));
    const ofLogin = capturedBy(actor.login);
    const captured = (position < 0 ? session : session.slice(0, position))
      .flatMap(capturesIn)
      .filter((name) => ofLogin.includes(name) || isAuthVariable(name));
    const pending = ofLogin.filter((name) => !captured.includes(name));

    const isReady = (name: string): boolean => !variablesIn(this.variables[name]).some((one) => pending.includes(one));
    const given = actor.credentials.filter((key) => isReady(authVariable(key)));
    const variables = [
      ...new Set([...captured, ...given.map((key) => authVariable({ ...key, actor: DEFAULT_ACTOR }))]),
    ];
    return { ...actor, variables, pending, schemes: this.schemesAmong(variables) };
  }

  /** A scheme that has only a setting such as `scope` has no credential. Its client may log in by itself. */
  private schemesAmong(variables: string[]): string[] {
    const keys = variables.flatMap((name) => parseAuthVariable(name) ?? []);
    const usable = keys.filter(
      ({ scheme, setting = 'client' }) => ['client', 'clientSecret'].includes(setting) && this.schemes.includes(scheme),
    );
    return [...new Set(usable.map(({ scheme }) => scheme))];
  }

  private checkSchemes({ credentials, placeOf }: NamedActor): void {
    const unknown = credentials.find(({ scheme }) => !this.schemes.includes(scheme));
    if (!unknown) return;
    throw new InputError({
      code: 'unknown-scheme',
      message: `There is no security scheme "${unknown.scheme}"`,
      place: placeOf('auth', unknown.written),
      hint: didYouMean(unknown.scheme, this.schemes) ?? `The schemes are: ${this.schemes.join(', ')}.`,
    });
  }

  /** A name that could log somebody else in is left out: it must never fall back on this actor's value. */
  private plainNames(): Record<string, Template> {
    const captures = editsOf(this.overrides).flatMap(capturesIn);
    const isUnique = (name: string): boolean => captures.indexOf(name) === captures.lastIndexOf(name);
    const entries = this.all.flatMap((actor) =>
      capturedBy(actor.login)
        .filter((name) => !isAuthVariable(name) && isUnique(name) && !this.usedByOthers(actor).includes(name))
        .map((name) => [name, variable(actorVariable(actor.name, name))]),
    );
    return Object.fromEntries(entries) as Record<string, Template>;
  }

  /** The variables in default values, and in the headers and cookies of rules and of other actors. */
  private usedByOthers(actor: NamedActor): string[] {
    const { rules, variables } = this.overrides;
    const own = actor.credentials.map(authVariable);
    const defaults = Object.entries(variables).flatMap(([name, value]) => (own.includes(name) ? [] : [value]));
    const ofRules = rules.map(({ headers = {}, cookies = {} }) => [headers, cookies]);
    const ofActors = this.all.filter((one) => one !== actor).map(({ headers = {} }) => headers);
    return variablesIn([...defaults, ...ofRules, ...ofActors]);
  }
}

function capturesIn({ capture = {} }: Edits): string[] {
  return Object.keys(capture);
}
