// What a script reads of a reply's JSON.
import type { AnyNode, CallExpression } from 'acorn';
import { holdsCode } from '../../../collection/index.js';
import { isObject } from '../../../core/index.js';
import { ANY, type Path, type Read } from '../types.js';
import type { Flow, Tracker } from './flow.js';
import { readsOfSchema } from './schema.js';
import { type Member, calledName } from './syntax.js';

/** The methods of a list that call a function for each item, which is its first parameter. */
const FOR_EACH_ITEM = /^(forEach|map|flatMap|filter|some|every|find|findLast|findIndex|findLastIndex)$/;
const GIVES_ITEM = /^(find|findLast|at|pop|shift)$/;
const GIVES_ITEMS = /^(filter|slice|reverse|toReversed)$/;

/** The assertions of Chai that look no deeper than the value itself. */
const SHALLOW = /^(an?|length|lengthOf|above|below|least|most|within|gte?|lte?|greaterThan|lessThan|match)$/;

export function trackBody(flow: Flow, reads: Read[], path: Path = []): Tracker {
  const { syntax } = flow;
  const at = (...steps: Path): Tracker => trackBody(flow, reads, [...path, ...steps]);
  const look = (): void => void reads.push({ path });
  const escape = (): void => void reads.push({ path, isWhole: true });

  function method({ key, call, node }: Member): void {
    const [name, [first]] = [String(key), (call as CallExpression).arguments];
    const wanted = syntax.literal(first);
    if (name === 'hasOwnProperty' && typeof wanted === 'string') return at(wanted).look(node);
    if (FOR_EACH_ITEM.test(name)) {
      if (!flow.enter(first, 0, at(ANY))) escape();
    } else if (name === 'reduce') {
      if (!flow.enter(first, 1, at(ANY))) escape();
    } else if (!GIVES_ITEM.test(name) && !GIVES_ITEMS.test(name)) escape();
    if (GIVES_ITEM.test(name)) flow.follow(node, at(ANY));
    if (GIVES_ITEMS.test(name)) flow.follow(node, at());
  }

  function argument(call: CallExpression, node: AnyNode): void {
    const name = String(calledName(call));
    if (name === 'expect') return assertions(flow, reads, path, call);
    if (/^(log|info|warn|error|debug|isArray)$/.test(name)) return;
    // tv4 takes the value first, and Ajv the schema.
    const schema = call.arguments.find((other) => other !== node);
    if (!/^validate(Result|Multiple)?$/.test(name) || !schema) return escape();
    reads.push(...readsOfSchema(syntax.literal(schema), path));
  }

  look();
  return {
    id: JSON.stringify(path),
    member(member) {
      if (member.call) method(member);
      else flow.follow(member.node, at(member.key ?? ANY));
    },
    part: at,
    argument,
    look,
    escape,
  };
}

/** Goes along a chain such as `.to.have.property('id').that.is.a('number')`, which follows `start`. */
function assertions({ syntax }: Flow, reads: Read[], subject: Path, start: AnyNode): void {
  let path = subject;
  const words: string[] = [];
  for (let link = syntax.memberAfter(start); link; link = syntax.memberAfter(link.node)) {
    const name = String(link.key);
    words.push(name);
    if (!link.call || SHALLOW.test(name)) continue;
    const values = link.call.arguments.map((one) => syntax.literal(one));
    const [first] = values;
    if (holdsCode(first)) reads.push({ path, isWhole: true });
    else if (/^(property|ownProperty|haveOwnProperty)$/.test(name)) {
      // That a field is absent stays true when it is removed.
      if (words.includes('not') && values.length === 1) return;
      path = [...path, ...(words.includes('nested') ? dottedPath(String(first)) : [String(first)])];
      reads.push({ path, isWhole: values.length > 1 });
    } else if (/^keys?$/.test(name) && !isObject(first)) {
      reads.push(...values.flat().map((key) => ({ path: [...path, String(key)] })));
    } else if (/^(include|contain)s?$/.test(name) && isObject(first) && !words.includes('nested')) {
      const holders: Path[] = [path, [...path, 0]];
      reads.push(
        ...holders.flatMap((holder) => Object.keys(first).map((key) => ({ path: [...holder, key], isWhole: true }))),
      );
    } else if (name === 'jsonSchema') reads.push(...readsOfSchema(first, path));
    else reads.push({ path, isWhole: true });
  }
}

/** `lines[0].sku`, as Chai and lodash write a path. */
export function dottedPath(text: string): Path {
  return (text.match(/[^.[\]]+/g) ?? []).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}
