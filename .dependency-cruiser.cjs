const { readdirSync } = require('node:fs');
const { join, relative, sep } = require('node:path');

// A folder imports only from the stages before it. Folders on one line do not know each other.
const stages = [
  ['core'],
  ['schema', 'secrets'],
  ['model'],
  ['auth'],
  ['config'],
  ['openapi', 'runtime'],
  ['overrides'],
  ['plan', 'journal'],
  ['collection', 'observe'],
  ['run', 'report', 'integrations/postman', 'integrations/mock'],
  ['learn', 'integrations/tms'],
  ['app'],
  ['integrations/monitor', 'integrations/pact'],
  ['diff'],
  ['cli'],
];

const forwardOnly = stages.flatMap((folders, index) =>
  folders.map((folder) => ({
    name: `${folder}-imports-earlier-stages`,
    severity: 'error',
    from: { path: `^src/${folder}/` },
    to: { path: '^src/', pathNot: `^src/(${[...stages.slice(0, index).flat(), folder].join('|')})/` },
  })),
);

// `integrations` only groups five folders, which stand at different stages.
const folders = readdirSync(join(__dirname, 'src'), { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ parentPath, name }) => relative(__dirname, join(parentPath, name)).replaceAll(sep, '/'))
  .filter((folder) => folder !== 'src/integrations');

const throughIndex = folders.map((folder) => ({
  name: `${folder}-is-entered-by-its-index`,
  severity: 'error',
  from: { pathNot: `^${folder}/` },
  to: { path: `^${folder}/`, pathNot: `^${folder}/index\\.ts$` },
}));

module.exports = {
  forbidden: [
    ...forwardOnly,
    ...throughIndex,
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'sandbox-code-has-no-node',
      severity: 'error',
      from: { path: '^src/(runtime|schema|model)/' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'newman-stays-behind-the-seam',
      severity: 'error',
      from: { pathNot: '^src/run/newman/' },
      to: { path: '^node_modules/newman/' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
