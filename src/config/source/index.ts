export { parseJsonSource } from './json.js';
export { type Outline, type Parsed, lineAt, nearestPart } from './outline.js';
export { MAP_AS_KEY } from './yaml-outline.js';
export { parseYamlSource } from './yaml.js';
