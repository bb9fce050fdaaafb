import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^[^\0].*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** A plugin that writes the licenses of a bundle's packages, which ask to go with each copy, into `licenses/`. */
export function licenses(bundleName) {
  return {
    name: 'licenses',
    generateBundle(_options, files) {
      const modules = Object.values(files).flatMap(({ moduleIds = [] }) => moduleIds);
      const folders = new Set(modules.flatMap((id) => PACKAGE_FOLDER.exec(id)?.[0] ?? []));
      const notices = new Set([...folders].map(noticeOf).sort());
      if (notices.size === 0) return;
      this.emitFile({ type: 'asset', fileName: `licenses/${bundleName}.txt`, source: [...notices].join('\n\n') });
    },
  };
}

function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8').trim();
  const { name, version, license = 'see below' } = JSON.parse(read('package.json'));
  const texts = readdirSync(folder).filter((file) => /^(licen[sc]e|notice)/i.test(file));
  return [`=== ${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
}
