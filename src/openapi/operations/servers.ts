import type { Node } from '../documents/index.js';

/** The URLs of the document, with variables at their defaults. */
export function readServers(root: Node): string[] {
  const host = root.at('host').text;
  const basePath = root.at('basePath').text ?? '';
  if (host) {
    const schemes = root.at('schemes').texts();
    return (schemes.length > 0 ? schemes : ['https']).map((scheme) => `${scheme}://${host}${basePath}`);
  }
  return basePath ? [basePath] : listedServers(root);
}

const MAX_URLS_OF_A_SERVER = 100;

/** As `readServers`, and then the URLs that the other values of the variables give. */
export function readAllServers(root: Node): string[] {
  const others = root
    .optional('servers')
    .items()
    .flatMap((written) => {
      const server = written.follow();
      let urls = [server.at('url').text ?? []].flat();
      for (const [name, variable] of server.optional('variables').entries()) {
        const values = new Set([...variable.at('default').texts(), ...variable.at('enum').texts()]);
        urls = urls.flatMap((url) => [...values].map((value) => url.replaceAll(`{${name}}`, () => value)));
        urls = [...new Set(urls)].slice(0, MAX_URLS_OF_A_SERVER);
      }
      return urls;
    });
  return [...new Set([...readServers(root), ...others])];
}

function listedServers(owner: Node): string[] {
  const servers = owner.optional('servers').items();
  return servers.flatMap((written) => {
    const server = written.follow();
    const fill = (whole: string, name: string): string => server.get('variables').get(name).at('default').text ?? whole;
    return (server.text ?? server.at('url').text)?.replace(/\{([^{}]+)\}/g, fill) ?? [];
  });
}

/** Every request goes below the base URL, so a path or an operation with a server of its own may be missed. */
export function warnOfOwnServer(root: Node, item: Node, operation: Node): void {
  const owner = [operation, item].find((one) => listedServers(one).length > 0);
  if (!owner) return;
  const withoutSlash = (url: string): string => url.replace(/\/$/, '');
  const common = readServers(root).map(withoutSlash);
  const own = listedServers(owner).map(withoutSlash);
  if (own.some((url) => common.includes(url) || (url === '' && common.length === 0))) return;
  owner.at('servers').warn({
    code: 'own-server',
    message: `This has a server of its own, ${listedServers(owner)[0]}, but its requests go to the base URL like all others.`,
    hint: 'Leave it out with --exclude, and test it in a run of its own with --only and that --base-url.',
  });
}
