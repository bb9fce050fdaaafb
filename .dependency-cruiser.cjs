// A folder imports only from the stages before it. Folders on one line do not know each other.
const stages = [
  ['base'],
  ['schema', 'config'],
  ['openapi'],
  ['overrides'],
  ['testspecs', 'plan'],
  ['sandbox'],
  ['collection'],
  ['journal'],
  ['run', 'report', 'postman', 'mock'],
  ['tms'],
  ['library'],
  ['monitor', 'pact'],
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

module.exports = {
  forbidden: [
    ...forwardOnly,
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'sandbox-code-has-no-node',
      severity: 'error',
      from: { path: '^src/(sandbox|schema)/' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'newman-stays-behind-the-seam',
      severity: 'error',
      from: { pathNot: '^src/run/' },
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
