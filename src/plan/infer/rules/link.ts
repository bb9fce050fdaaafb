import type { IncomingLink } from '../links.js';
import { isRead } from '../routes.js';
import type { InferenceRule } from '../rule.js';
import { nounOf, splitIdentifier } from '../words.js';

/** The spec's own `links` say where a value comes from. */
export const link: InferenceRule = {
  name: 'link',
  infer({ operation, field, before, links, resources, keyOf }) {
    const nested = field.in === 'path' ? resources.at(before) : undefined;
    const namesOtherResource = ({ from, sourceName }: IncomingLink): boolean => {
      const noun = nounOf(splitIdentifier(sourceName).stem);
      return resources.called(noun).length > 0 && !resources.called(noun).some(({ create }) => create === from);
    };
    // A book's link to its author is ignored if the run can create an author, since only that one may be changed.
    const isWorseThanCreate = (one: IncomingLink): boolean =>
      Boolean(nested?.create) &&
      (one.from.method !== 'POST' || !isRead(operation) || one.to !== operation.key || namesOtherResource(one));
    // A link that repeats its own path parameter makes no value.
    const makesValue = ({ from, source }: IncomingLink): boolean =>
      !('sentParameter' in source) || from === nested?.create;
    const usable = links.filter(makesValue).filter((one) => one.from === nested?.create || !isWorseThanCreate(one));
    const chosen =
      usable.find(({ from }) => from === nested?.create) ??
      usable.find(({ from }) => from.method === 'POST') ??
      (field.required ? usable.find(({ from }) => isRead(from)) : undefined);
    if (!chosen) return undefined;

    const { from, sourceName, source } = chosen;
    const resource = resources.linkedFrom(from);
    const typed =
      'segment' in source && field.schema.type === 'integer' ? { ...source, type: 'integer' as const } : source;
    const sources =
      resource.create === from
        ? { create: [typed], list: keyOf(resource, sourceName).sources.list }
        : { create: [], list: [typed] };
    return {
      resource,
      key: { name: sourceName, sources, match: 'exact' },
      borrowed: from !== nested?.create && (Boolean(nested) || namesOtherResource(chosen) || 'sentBody' in source),
      why: `the link "${chosen.name}" of ${from.key} leads here`,
    };
  },
};
