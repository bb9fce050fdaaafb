// What a Postman script or an expression of the overrides needs of a reply. What cannot be followed needs all of it.
import type { AnyNode } from 'acorn';
import { ANY_HEADER, type Path, type Read, WHOLE_REPLY } from '../types.js';
import { dottedPath, trackBody } from './body.js';
import { Flow, type Tracker } from './flow.js';
import { readsOfSchema } from './schema.js';
import { namedStatuses, statusesTestedAt } from './statuses.js';
import { type Member, Syntax, calledName } from './syntax.js';

export interface Needs {
  reads: Read[];
  /** Absent if it does not test the status, and empty if what it takes cannot be told. */
  statuses?: string[];
}

export function needsOfScript(code: string): Needs {
  return needsOf(code, ({ pm, text, headers, response, reads }, syntax) => {
    if (syntax.referencesTo('eval').length > 0) reads.push(...WHOLE_REPLY);
    return { pm, postman: pm, responseBody: text, responseHeaders: headers, responseCode: response };
  });
}

export function needsOfExpression(code: string): Needs {
  return needsOf(`(${code})`, ({ body, headers }) => ({ body, headers }));
}

type Trackers = Record<'pm' | 'response' | 'text' | 'body' | 'headers', () => Tracker> & { reads: Read[] };

function needsOf(
  code: string,
  globalsOf: (trackers: Trackers, syntax: Syntax) => Record<string, () => Tracker>,
): Needs {
  if (code.trim() === '') return { reads: [] };
  const needs: Needs = { reads: [] };
  try {
    const syntax = new Syntax(code);
    const flow = new Flow(syntax);
    for (const [name, track] of Object.entries(globalsOf(trackersFor(flow, needs), syntax))) {
      for (const reference of syntax.referencesToGlobal(name)) flow.follow(reference, track());
    }
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    return { reads: WHOLE_REPLY };
  }
  const keyOf = ({ header, path, isWhole }: Read): string => JSON.stringify([header, path, Boolean(isWhole)]);
  return { ...needs, reads: [...new Map(needs.reads.map((read) => [keyOf(read), read])).values()] };
}

function trackersFor(flow: Flow, needs: Needs): Trackers {
  const { syntax } = flow;
  const { reads } = needs;
  const readAll = (): void => void reads.push(...WHOLE_REPLY);
  const readText = (): void => void reads.push({ path: [], isWhole: true });
  const ignore = (): void => undefined;
  const firstArgument = ({ call }: Member): unknown => syntax.literal(call?.arguments[0]);
  const takeStatuses = (statuses: string[]): void => {
    needs.statuses = [...(needs.statuses ?? []), ...statuses];
  };
  const readHeader = (name: unknown): void => {
    reads.push({ header: typeof name === 'string' ? name.toLowerCase() : ANY_HEADER, path: [] });
  };

  /** A value of which only some members matter. `call` takes those that are called. */
  function holder(id: string, parts: Record<string, () => Tracker>, call: (member: Member) => void): Tracker {
    const part = (key: Path[number] | undefined): Tracker | undefined =>
      typeof key === 'string' && Object.hasOwn(parts, key) ? parts[key]?.() : undefined;
    function member(one: Member): void {
      const next = part(one.key);
      if (next) flow.follow(one.node, next);
      else call(one);
    }
    return { id, member, part, argument: readAll, look: ignore, escape: readAll };
  }

  /** Goes along a chain such as `.to.have.status(200)`, which follows `start`. */
  function assertions(start: AnyNode): void {
    let isNegated = false;
    for (let link = syntax.memberAfter(start); link; link = syntax.memberAfter(link.node)) {
      const [name, first] = [String(link.key), firstArgument(link)];
      const named = namedStatuses(name);
      isNegated ||= name === 'not';
      if (isNegated) continue;
      if (named) takeStatuses(named);
      else if (/^status(Code)?$/.test(name)) takeStatuses(statusesTestedAt(start, syntax));
      else if (name === 'header') readHeader(first);
      else if (name === 'jsonSchema') reads.push(...readsOfSchema(first));
      else if (name === 'jsonBody' && typeof first === 'string') reads.push({ path: dottedPath(first), isWhole: true });
      else if (/^(json|withBody|jsonBody|body)$/.test(name)) reads.push({ path: [], isWhole: first !== undefined });
    }
  }

  const body = (): Tracker => trackBody(flow, reads);
  const text = (): Tracker => ({
    ...holder('text', {}, readText),
    escape: readText,
    argument(call) {
      if (calledName(call) === 'parse') flow.follow(call, body());
      else if (calledName(call) !== 'log') readText();
    },
  });
  const status = (): Tracker => {
    const test = (node: AnyNode): void => takeStatuses(statusesTestedAt(node, syntax));
    const argument: Tracker['argument'] = (call, node) => (calledName(call) === 'expect' ? test(node) : undefined);
    return { ...holder('status', {}, ignore), look: test, argument, escape: ignore };
  };
  const headers = (): Tracker => ({
    ...holder('headers', {}, (member) => readHeader(member.call ? firstArgument(member) : member.key)),
    part: (key) => void readHeader(key),
    argument: () => readHeader(undefined),
    escape: () => readHeader(undefined),
  });
  const response = (): Tracker => ({
    ...holder('response', { json: body, text, stream: text, headers, code: status, status }, ({ key, node }) => {
      if (key === 'to') assertions(node);
    }),
    argument: (call) => (calledName(call) === 'expect' ? assertions(call) : readAll()),
  });
  const pm = (): Tracker =>
    holder('pm', { response }, (member) => {
      if (member.key === 'getResponseHeader') readHeader(firstArgument(member));
      // A package of Postman's may read the reply by itself.
      if (member.key === 'require') readAll();
    });
  return { pm, response, text, body, headers, reads };
}
