import type { IncomingLink } from '../links.js';
import { isRead } from '../routes.js';
import type { Rule } from '../rule.js';
import { nounOf, splitIdentifier } from '../words.js';

/** The spec's own `links` say where a value comes from. */
export const link: Rule = {
  name: 'link',
  infer({ operation, slot, before, links, resources, keyOf }) {
    const nested = slot.in === 'path' ? resources.at(before) : undefined;
    const pointsAway = ({ from, field }: IncomingLink): boolean => {
      const noun = nounOf(splitIdentifier(field).stem);
      return resources.called(noun).length > 0 && !resources.called(noun).some(({ create }) => create === from);
    };
    // A book's link to its author is true, but an author that the run creates serves better, and may be changed.
    const isDetour = (one: IncomingLink): boolean =>
      Boolean(nested?.create) &&
      (one.from.method !== 'POST' || !isRead(operation) || one.to !== operation.key || pointsAway(one));
    // A link that repeats its own path parameter makes no value.
    const makesValue = ({ from, source }: IncomingLink): boolean =>
      !('sentParameter' in source) || from === nested?.create;
    const usable = links.filter(makesValue).filter((one) => one.from === nested?.create || !isDetour(one));
    const chosen =
      usable.find(({ from }) => from === nested?.create) ??
      usable.find(({ from }) => from.method === 'POST') ??
      (slot.required ? usable.find(({ from }) => isRead(from)) : undefined);
    if (!chosen) return undefined;

    const { from, field, source } = chosen;
    const resource = resources.linkedFrom(from);
    const typed =
      'segment' in source && slot.schema.type === 'integer' ? { ...source, type: 'integer' as const } : source;
    const [made, found] = resource.create === from ? [[typed], keyOf(resource, field).found] : [[], [typed]];
    return {
      resource,
      key: { name: field, made, found, match: 'exact' },
      borrowed: from !== nested?.create && (Boolean(nested) || pointsAway(chosen) || 'sentBody' in source),
      why: `the link "${chosen.name}" of ${from.key} leads here`,
    };
  },
};
