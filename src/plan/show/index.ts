export { planAsJson } from './json.js';
export { planAsMermaid } from './mermaid.js';
export { starterOverrides } from './starter.js';
export { summarise } from './summary.js';
export { planAsText } from './text.js';
export { onlyWrites } from './writes.js';
