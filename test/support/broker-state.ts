// What a Pact Broker remembers, and what it concludes from that. broker.ts puts it behind HTTP.
import { createHash } from 'node:crypto';

const MAIN_BRANCHES = ['develop', 'main', 'master'];

export function createBrokerState() {
  /** `{ name, number, branches, tags }`. In each list the newest comes last. */
  const versions = [];
  /** `{ consumer, provider, version, sha, text, at }` */
  const pacts = [];
  /** `{ consumer, provider, sha, version, success, body }`, where `version` is the provider's. */
  const verifications = [];
  /** `{ name, version, environment, instance, released }`, for as long as it is live. */
  const deployments = [];

  const findVersion = (name, number) => versions.find((one) => one.name === name && one.number === number);
  const branchesOf = (name, number) => findVersion(name, number)?.branches ?? [];
  const mainBranchOf = (name) =>
    versions.flatMap((one) => (one.name === name ? one.branches : [])).find((one) => MAIN_BRANCHES.includes(one));
  const newestOfEach = (list, by) => [...new Map(list.map((pact) => [by(pact), pact])).values()];

  function addVersion(name, number, { branch, tags = [] } = {}) {
    if (!findVersion(name, number)) versions.push({ name, number, branches: [], tags: [] });
    const version = findVersion(name, number);
    version.branches = [...new Set([...version.branches, ...(branch ? [branch] : [])])];
    version.tags = [...new Set([...version.tags, ...tags])];
    return version;
  }

  function toPublication(text, version) {
    const { consumer, provider, interactions, messages } = JSON.parse(text);
    const sha = createHash('sha1').update(JSON.stringify([consumer, provider, interactions, messages]));
    return { consumer: consumer.name, provider: provider.name, version, sha: sha.digest('hex'), text, at: Date.now() };
  }

  const twinOf = ({ consumer, provider, version }) =>
    pacts.find((pact) => pact.consumer === consumer && pact.provider === provider && pact.version === version);

  function select(provider, selector, providerBranch) {
    const { consumer, deployed, released, deployedOrReleased, environment, tag } = selector;
    const own = pacts.filter((pact) => pact.provider === provider && (!consumer || pact.consumer === consumer));
    if (deployed || released || deployedOrReleased || environment) {
      const live = deployments.filter(
        (one) => (!environment || one.environment === environment) && !(one.released ? deployed : released),
      );
      return own.filter((pact) => live.some((one) => one.name === pact.consumer && one.version === pact.version));
    }
    const newest = (isWanted) => newestOfEach(own.filter(isWanted), (pact) => pact.consumer);
    const on = (branch) => newest((pact) => branchesOf(pact.consumer, pact.version).includes(branch(pact.consumer)));
    if (selector.mainBranch) return on(mainBranchOf);
    if (tag) return newest((pact) => findVersion(pact.consumer, pact.version).tags.includes(tag));
    if (!selector.branch && !selector.matchingBranch) return newest(() => true);
    const found = on(() => selector.branch ?? providerBranch);
    return found.length > 0 ? found : on(() => selector.fallbackBranch);
  }

  const hasPassed = ({ sha, provider }, branch) =>
    verifications.some(
      (one) => one.sha === sha && one.success && (!branch || branchesOf(provider, one.version).includes(branch)),
    );

  /** The pacts that a request for verification selects, each with `pending` and `wip`. */
  function forVerification(provider, request) {
    const { providerVersionBranch: branch, includePendingStatus, includeWipPactsSince } = request;
    const usual = [mainBranchOfAny(provider) ? { mainBranch: true } : { latest: true }, { deployedOrReleased: true }];
    const selectors = request.consumerVersionSelectors?.length > 0 ? request.consumerVersionSelectors : usual;
    const selected = newestOfEach(
      selectors.flatMap((selector) => select(provider, selector, branch)),
      ({ sha }) => sha,
    );
    const heads = newestOfEach(
      pacts.filter((pact) => pact.provider === provider),
      ({ consumer, version }) => JSON.stringify([consumer, branchesOf(consumer, version)]),
    );
    const wip = heads.filter(
      (pact) =>
        pact.at >= Date.parse(includeWipPactsSince) &&
        !selected.some(({ sha }) => sha === pact.sha) &&
        !hasPassed(pact, branch),
    );
    return [
      ...selected.map((pact) => ({ ...pact, pending: includePendingStatus ? !hasPassed(pact, branch) : undefined })),
      ...newestOfEach(wip, ({ sha }) => sha).map((pact) => ({ ...pact, pending: true, wip: true })),
    ];
  }

  const mainBranchOfAny = (provider) => pacts.some((pact) => pact.provider === provider && mainBranchOf(pact.consumer));

  /** A row for each pact between this version and what is live there. `success` is absent if nobody verified it. */
  function matrix(name, version, environment) {
    const liveOf = (other) =>
      deployments.filter((one) => one.name === other && one.environment === environment).map((one) => one.version);
    const row = (pact, providerVersion) => ({
      pact,
      providerVersion,
      success: verifications.findLast((one) => one.sha === pact.sha && one.version === providerVersion)?.success,
    });
    return pacts.flatMap((pact) => {
      if (pact.provider === name) return liveOf(pact.consumer).includes(pact.version) ? [row(pact, version)] : [];
      if (pact.consumer !== name || pact.version !== version) return [];
      const live = liveOf(pact.provider);
      return (live.length > 0 ? live : [undefined]).map((providerVersion) => row(pact, providerVersion));
    });
  }

  return {
    versions,
    pacts,
    verifications,
    deployments,
    findVersion,
    addVersion,
    forVerification,
    matrix,
    knows: (name) => versions.some((one) => one.name === name) || pacts.some((pact) => pact.provider === name),
    conflicts(text, version) {
      const publication = toPublication(text, version);
      return (twinOf(publication)?.sha ?? publication.sha) !== publication.sha;
    },
    /** `pact` is a value or its text. */
    publish(pact, { version = '1', branch = 'main', tags } = {}) {
      const publication = toPublication(typeof pact === 'string' ? pact : JSON.stringify(pact), version);
      addVersion(publication.consumer, version, { branch, tags });
      if (!twinOf(publication)) pacts.push(publication);
      return twinOf(publication);
    },
    verify({ consumer, provider, sha }, { version, branch, success = true, body }) {
      addVersion(provider, version, { branch });
      verifications.push({ consumer, provider, sha, version, success, body });
    },
    /** A deployment ends that of the same instance before it. Releases stay side by side. */
    deploy(name, version, environment = 'production', { instance, released = false } = {}) {
      addVersion(name, version);
      const ended = deployments.findIndex(
        (one) =>
          one.name === name &&
          one.environment === environment &&
          one.released === released &&
          (released ? one.version === version : one.instance === instance),
      );
      if (ended >= 0) deployments.splice(ended, 1);
      deployments.push({ name, version, environment, instance, released });
    },
  };
}
