import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import Handlebars from 'handlebars';

const PREFIX = '\0templates:';

/** A plugin whose entry is a folder of `.hbs` files. The bundle exports each as a function, and holds no compiler. */
export function precompile() {
  return {
    name: 'precompile',
    resolveId: (id, _importer, { isEntry }) => (isEntry ? PREFIX + id : null),
    load(id) {
      if (!id.startsWith(PREFIX)) return null;
      const folder = id.slice(PREFIX.length);
      const templates = readdirSync(folder).map((file) => {
        const text = readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n');
        return `export const ${basename(file, '.hbs')} = Handlebars.template(${Handlebars.precompile(text, { noEscape: true })});`;
      });
      return ["import Handlebars from 'handlebars/runtime.js';", ...templates].join('\n');
    },
  };
}
