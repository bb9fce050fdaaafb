// openapi-to-postmanv2 requires all that it can do at its top. waybill gives it one OpenAPI 3.0 object with nothing but
// parameters and their examples, which needs a small part of that.

/** By the name that they are required with, or by their path in a package. */
const UNUSED = [
  // Swagger 2, YAML and specs of several files.
  /^(swagger2openapi|oas-resolver-browser|(js-)?yaml|path-browserify)$/,
  /openapi-to-postmanv2\/lib\/(bundle|relatedFiles)\.js$/,
  // Its older interface.
  /openapi-to-postmanv2\/lib\/(schemaUtils|deref)\.js$/,
  // Validating and syncing a collection.
  /^(ajv.*|async)$/,
  /openapi-to-postmanv2\/(assets\/.*\.json$|.*\/validationUtils\.js$|.*\/SpecificationCollectionSyncing\/)/,
  // Making values from schemas.
  /^json-schema-merge-allof$/,
  /openapi-to-postmanv2\/.*(json-schema-faker|xmlSchemaFaker)\.js$/,
  // What postman-collection needs for dynamic variables, replies and a collection's version.
  /postman-collection\/lib\/(superstring\/dynamic-variables|content-info\/index)\.js$/,
  /^(iconv-lite|http-reasons|liquid-json|semver)$/,
];

const STAND_IN = '\0unused.cjs';

/** A plugin that puts an empty module in the place of each unused one. */
export function leaveOut() {
  const isUnused = (id) => UNUSED.some((pattern) => pattern.test(id.replaceAll('\\', '/')));
  let entry;
  return {
    name: 'leave-out',
    async resolveId(name, importer, options) {
      if (options.isEntry) entry = name;
      if (isUnused(name)) return STAND_IN;
      // graphlib would bring a second lodash, as two hundred modules.
      if (/graphlib/.test(importer) && name.endsWith('/lodash')) return this.resolve('lodash', entry, options);
      const found = await this.resolve(name, importer, options);
      return found && isUnused(found.id) ? STAND_IN : found;
    },
    // The faker's options are set as the converter loads.
    load: (id) => (id === STAND_IN ? 'module.exports = { option() {} };' : null),
  };
}
