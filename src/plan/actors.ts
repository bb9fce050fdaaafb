// Who sends a step, and what that actor has by then.
import { GENERAL_SCHEMES, actorVariable, authVariable, isAuthVariable, parseAuthVariable } from '../auth/index.js';
import { InputError, type Template, didYouMean, variable, variablesIn } from '../core/index.js';
import { type Actor, DEFAULT_ACTOR } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import { type Edits, type NamedActor, type Overrides, type UserStep, editsOf } from '../overrides/index.js';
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

  /** The actor as it is when `step` is sent. `earlier` are the steps before it in its scenario. */
  sender(actor: NamedActor, step?: UserStep, earlier: UserStep[] = []): Sender {
    const isOwn = (one: UserStep): boolean => one.as !== undefined && this.named(one.as, one) === actor;
    const session = [...actor.login, ...[...this.overrides.setup, ...earlier].filter(isOwn)];
    const position = step && session.includes(step) ? session.indexOf(step) : session.length;
    const ofLogin = capturedBy(actor.login);
    const captured = capturedBy(session.slice(0, position)).filter(
      (name) => ofLogin.includes(name) || isAuthVariable(name),
    );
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

  /** A name that could log the default actor in is left out: it must never fall back on another actor's value. */
  private plainNames(): Record<string, Template> {
    const { rules, variables } = this.overrides;
    const captures = editsOf(this.overrides).flatMap(({ capture = {} }) => Object.keys(capture));
    const ofDefault = variablesIn([variables, ...rules.map(({ headers = {}, cookies = {} }) => [headers, cookies])]);
    const isPlain = (name: string): boolean =>
      !isAuthVariable(name) && !ofDefault.includes(name) && captures.indexOf(name) === captures.lastIndexOf(name);
    const entries = this.all.flatMap((actor) =>
      capturedBy(actor.login)
        .filter(isPlain)
        .map((name) => [name, variable(actorVariable(actor.name, name))]),
    );
    return Object.fromEntries(entries) as Record<string, Template>;
  }
}
