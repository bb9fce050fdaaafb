// Makes the call of an operation, a user's step or a test of the `access` table.
import { type Place, segmentsOf, splitUrl } from '../core/index.js';
import { isWrite } from '../model/index.js';
import type { Api, Operation, Sampler } from '../openapi/index.js';
import { type Edits, type NamedActor, type UserStep, withTheirNeeds } from '../overrides/index.js';
import type { AccessEntry } from './access.js';
import type { Actors } from './actors.js';
import { type Call, actorOf, isChosenKey } from './call.js';
import {
  type Binding,
  type Inference,
  type RequestField,
  type Resource,
  bodyFields,
  hasFixedValues,
  parameterFields,
  sharedLength,
} from './infer/index.js';
import {
  type AppliedEdits,
  type EditedRequest,
  LEARNED,
  type RuleMatches,
  type Sender,
  type StepSettings,
  capturedBy,
  capturedFor,
  editRequest,
  expectsRefusal,
  isSentIn,
  onlyOperation,
  overlaps,
  sampleRequest,
  sentBy,
  stepSettingsOf,
  uniqueRecipeOf,
  valueIn,
  variablesSentBy,
  writtenRequest,
} from './request/index.js';

/** Where a call stands among the user's steps. */
export interface Setting extends Pick<Call, 'earlierInScenario'> {
  /** The variables that only this step or a later one captures. */
  capturedLater?: string[];
  /** The actor whose login it is a step of. */
  loginOf?: NamedActor;
  /** The rules and steps whose `needs` it is one of. Theirs do not apply to it again. */
  neededFor?: Edits[];
  /** For a step of `needs`: those that are sent before it. */
  neededEarlier?: UserStep[];
  /** For a step of `needs` that is a plain request: that of the operation which needs it. */
  security?: Operation['security'];
}

interface Written {
  rules: AppliedEdits[];
  /** The step or the row of `access`. It comes after the rules. */
  own?: AppliedEdits;
}

interface Parts extends Written {
  sender?: Sender;
  settings: StepSettings;
}

export class CallMaker {
  constructor(
    private readonly api: Api,
    private readonly inference: Inference,
    private readonly sampler: Sampler,
    private readonly matches: RuleMatches,
    private readonly actors: Actors,
  ) {}

  usual(operation: Operation): Call {
    return this.sentBy(operation, this.senderOf({ rules: this.matches.rulesFor(operation) }, {}));
  }

  /** The usual call, whatever actor the rules name. */
  sentBy(operation: Operation, sender: Sender | undefined): Call {
    const rules = this.matches.rulesFor(operation);
    return this.operationCall(operation, { sender, rules, settings: stepSettingsOf(editsIn({ rules })) }, {});
  }

  /** A hole would let the request through. So a row lifts no safety rule, and nor does a rule that expects a refusal. */
  accessTest(operation: Operation, { row, actor, exact }: AccessEntry): Call {
    const rules = this.matches.rulesFor(operation);
    const usual = stepSettingsOf(editsIn({ rules }));
    const settings = stepSettingsOf([row]);
    if (row.skip === undefined) settings.skip = usual.skip;
    const written = { rules, own: { edits: row, exact } };
    const parts = { ...written, settings, sender: actor && this.asSender(actor, written, {}) };
    const call = this.operationCall(operation, parts, { earlierInScenario: [] });
    // A rule allows its own request, and no other.
    const isUsualRequest = [row.path, row.query, row.body, row.remove].every((edits) => edits === undefined);
    return Object.assign(call, { accessRow: row, named: isNamedBy(rules) && isUsualRequest && !expectsRefusal(usual) });
  }

  userStep(step: UserStep, setting: Setting): Call {
    const operation = step.operation === undefined ? undefined : onlyOperation(step, this.api);
    const written = { rules: operation ? this.matches.rulesFor(operation) : [], own: { edits: step, exact: true } };
    const settings = stepSettingsOf([step]);
    // The captures of the operation's rules are taken here too, so that later steps use the scenario's own records.
    if (setting.earlierInScenario && !expectsRefusal(settings)) {
      settings.captures = stepSettingsOf(editsIn(written)).captures;
    }
    const sender = this.senderOf(written, setting);
    const parts = { ...written, sender, settings };
    const call = operation ? this.operationCall(operation, parts, setting, step) : this.plainCall(step, parts, setting);
    return Object.assign(call, { name: step.name ?? call.name + purposeOf(setting), userStep: step, named: true });
  }

  private senderOf(written: Written, setting: Setting): Sender | undefined {
    const { loginOf } = setting;
    const naming = editsIn(loginOf ? { ...written, rules: [] } : written).findLast((edits) => edits.as !== undefined);
    const actor = naming?.as === undefined ? loginOf : this.actors.named(naming.as, naming);
    return actor && this.asSender(actor, written, setting);
  }

  private asSender(actor: NamedActor, written: Written, setting: Setting): Sender {
    const { earlierInScenario = [], neededFor = [], neededEarlier = [] } = setting;
    const inScenario = earlierInScenario
      .flatMap((call) => [...call.needed, call])
      .flatMap((call) => (call.userStep ? { ...call.userStep, as: actorOf(call) } : []));
    const needed = withTheirNeeds(stepsNeededBy(written, neededFor));
    return this.actors.sender(actor, [...editsIn(written), ...neededFor], [...inScenario, ...neededEarlier, ...needed]);
  }

  private operationCall(operation: Operation, parts: Parts, setting: Setting, step?: UserStep): Call {
    const { api, inference, sampler } = this;
    const sample = sampleRequest(operation, sampler, inference);
    const edited = this.edit(sample, parts, setting, operation);
    const isUntouched = (field: RequestField): boolean => !edited.touched.some((other) => overlaps(field, other));
    const parameters = parameterFields(operation, api.schemas);
    const inBody = bodyFields(operation, edited.request.body?.value, api.schemas);
    const fields = [...parameters.filter((field) => isSentIn(sample, field)), ...inBody];
    const learned = edited.sources.filter(({ rule }) => rule === LEARNED);
    const bindings = [
      ...inference.parameterBindings(operation),
      ...inBody.flatMap((field) => inference.bind(operation, field) ?? []),
    ];
    const resource = inference.resources.of(operation);
    const creates = resource?.create === operation ? resource : undefined;
    const addressing = parameters.filter((field) => !isChosenKey(field, creates));
    const call: Call = {
      ...edited,
      ...this.placeIn(parts, setting, step),
      name: operation.summary || operation.id || operation.key,
      operation,
      writes: isWrite(operation),
      named: isNamedBy(parts.rules),
      fields: fields.filter(isUntouched),
      uniqueFields: fields.filter((field) => uniqueRecipeOf(valueIn(edited.request, field))),
      learnedFields: fields.filter((field) => learned.some(({ location }) => overlaps(field, location))),
      bindings: bindings.filter(({ field }) => isUntouched(field) && !isChosenKey(field, creates)),
      target: targetOf(operation, addressing, bindings, creates),
      creates,
      ...(step ? { after: [] } : this.matches.afterOf(operation)),
    };
    return this.withNeeded(call, parts, { ...setting, security: operation.security });
  }

  private plainCall(step: UserStep, parts: Parts, setting: Setting): Call {
    const written = writtenRequest(step.request ?? { method: 'GET', url: '/' });
    // Another host must not get the credentials unasked.
    if (written.url.startsWith('/') && !step.rabbit) written.security = setting.security ?? [];
    const edited = this.edit(written, parts, setting);
    const usedAt = new Map([
      ...variablesSentBy(written).map((name): [string, Place] => [name, step.placeOf('request')]),
      ...edited.usedAt,
    ]);
    const { command, testSpec } = step;
    for (const variable of testSpec?.variables ?? []) parts.settings.usedAt.set(variable, step.placeOf('expected'));
    const call: Call = {
      ...edited,
      ...this.placeIn(parts, setting, step),
      usedAt,
      name: command ? 'Local command' : `${written.method} ${written.url}`,
      writes: command !== undefined || isWrite({ method: written.method, path: splitUrl(written.url).path }),
      named: true,
      fields: [],
      uniqueFields: [],
      learnedFields: [],
      bindings: [],
      after: [],
    };
    return this.withNeeded(call, parts, setting);
  }

  private edit(start: Call['request'], parts: Parts, setting: Setting, operation?: Operation): EditedRequest {
    const { sender, settings, rules, own } = parts;
    const unavailable = [...(setting.capturedLater ?? []), ...settings.captures.map(({ variable }) => variable)];
    const options = { operation, sampler: this.sampler, unavailable, onMatch: this.matches.onMatch };
    const headers = sender && { edits: { headers: sender.headers, placeOf: sender.placeOf }, exact: false };
    const applied = [...rules, headers, own].filter((one) => one !== undefined);
    const edited = editRequest(start, applied, options);
    if (!sender) return edited;
    const general = editsIn({ rules }).filter((edits) => edits.as !== sender.name);
    const forSender = editsIn({ rules: applied }).filter((edits) => !general.includes(edits));
    const wide = editsIn({ rules: rules.filter(({ exact }) => !exact) });
    return sentBy(sender, edited, { own: forSender, wide }, this.api.securitySchemes);
  }

  private placeIn(
    { sender, settings }: Parts,
    { earlierInScenario, loginOf }: Setting,
    step?: UserStep,
  ): Pick<Call, 'sender' | 'settings' | 'earlierInScenario' | 'loginOf' | 'needed'> {
    // An administrator may fetch the token in a login. It still belongs to the actor that logs in.
    const owner = step && this.actors.loginWith(step);
    const captor = owner ? this.actors.sender(owner, [step]) : sender;
    const captures = capturedFor(captor, settings.captures);
    return { sender, settings: { ...settings, captures }, earlierInScenario, loginOf, needed: [] };
  }

  /** What a needed step needs itself comes before it in the same list. */
  private withNeeded(call: Call, parts: Parts, setting: Setting): Call {
    const { earlierInScenario, neededFor = [], neededEarlier = [], capturedLater = [], security } = setting;
    const steps = stepsNeededBy(parts, neededFor);
    const needing = editsIn(parts).filter((edits) => edits.needs || edits === parts.own?.edits);
    const inner = { earlierInScenario, security, neededFor: [...neededFor, ...needing] };
    for (const [index, step] of steps.entries()) {
      const needed = this.userStep(step, {
        ...inner,
        neededEarlier: [...neededEarlier, ...withTheirNeeds(steps.slice(0, index))],
        capturedLater: [...capturedLater, ...capturedBy(steps.slice(index))],
      });
      call.needed.push(...needed.needed.splice(0), needed);
    }
    for (const needed of call.needed) needed.neededBy = call;
    return call;
  }
}

/** Tells a step from the usual test of its operation. */
function purposeOf({ loginOf, neededFor }: Setting): string {
  if (neededFor) return ' (needed)';
  return loginOf ? ` (login of ${loginOf.name})` : '';
}

function stepsNeededBy(written: Written, neededFor: Edits[]): UserStep[] {
  return editsIn(written).flatMap((edits) => (neededFor.includes(edits) ? [] : (edits.needs ?? [])));
}

function editsIn({ rules, own }: Written): Edits[] {
  return [...rules, ...(own ? [own] : [])].map(({ edits }) => edits);
}

function isNamedBy(applied: AppliedEdits[]): boolean {
  return applied.some(({ exact, edits }) => exact && !edits.learned);
}

function targetOf(
  operation: Operation,
  parameters: RequestField[],
  bindings: Binding[],
  creates?: Resource,
): Call['target'] {
  const segments = segmentsOf(operation.path);
  const inPath = parameters.filter(
    (field) => field.in === 'path' && !hasFixedValues(field) && field.schema.default === undefined,
  );
  const position = ({ name }: RequestField): number => segments.indexOf(`{${name}}`);
  const [last] = inPath.sort((one, other) => position(other) - position(one));
  // `POST /orders/cancel { orderId }` acts on an order, though its path names none.
  const outside = bindings.find(
    ({ field, resource, rule }) =>
      field.in !== 'path' &&
      !creates &&
      resource.list !== operation &&
      (field.required || rule === 'own-key') &&
      (rule === 'link' || sharedLength(resource.segments, segments) === resource.segments.length) &&
      resource.segments.length > (last ? position(last) : 0),
  );
  if (outside) return { field: outside.field, binding: outside };
  return (
    last && { field: last, binding: bindings.find(({ field }) => field.in === 'path' && field.name === last.name) }
  );
}
