export { readBaseUrl } from './base-url.js';
export { asTyped, checkSource, inFileOrder, withoutBigInts } from './check.js';
export { CONFIG_FILES } from './config-file.js';
export { type Access, download, isUrl, parseUrl, publicName } from './download.js';
export { duration } from './duration.js';
export { type EnvironmentFile, readEnvironmentFile } from './environment-file.js';
export { type GitLocation, formatGitLocation, isGitLocation, parseGitLocation } from './git-location.js';
export { Expected, type Kind, choice, integer, text, textMatching, texts, toShard, toggle } from './kinds.js';
export { type Layer, givenLayer, reading, variablesLayer } from './layer.js';
export { mergeLayers } from './merge.js';
export { type Given, type Option, type Options, type Values, flagOf, variableOf } from './option.js';
export {
  buildOptions,
  cleanupOptions,
  configOptions,
  learnOptions,
  newmanOptions,
  reportOptions,
  runOptions,
  suiteOptions,
  targetOptions,
  testSpecOptions,
} from './options.js';
export { checkWritable, whyUnwritable, writing } from './output.js';
export {
  type ServiceOption,
  type ServiceOptions,
  checkReporterOptions,
  groupByReporter,
  layerOf,
  readServiceOptions,
} from './reporter-options.js';
export { type Settings, loadSettings } from './settings.js';
export { shortPath } from './short-path.js';
export { formatSize } from './size.js';
export { MAX_DEPTH, type Source, parseSource, readSource } from './source/index.js';
export { MEGABYTE, decodeText, readText, readTextSync } from './text.js';
export { hasExpired, readUntil } from './until.js';
