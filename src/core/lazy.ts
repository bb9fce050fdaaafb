type AsyncFunction = (...args: never[]) => Promise<unknown>;

/** A module's function that loads the module at its first call, so that a command loads only the code that it runs. */
export function lazily<Name extends string, Module extends Record<Name, AsyncFunction>>(
  load: () => Promise<Module>,
  name: Name,
): Module[Name] {
  const call: AsyncFunction = async (...args) => (await load())[name](...args);
  return call as Module[Name];
}
