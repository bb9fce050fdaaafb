export { planAsJson } from './json.js';
export { planAsMermaid } from './mermaid.js';
export { starterOverrides, yamlScalar } from './starter.js';
export { planAsText } from './text.js';
