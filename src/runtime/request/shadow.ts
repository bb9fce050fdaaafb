import { VARIABLE, variable } from '../../core/index.js';
import { type Pm, isBuiltIn } from '../postman.js';

/** Names, each with the value that it had. */
export type Shadows = Map<string, unknown>;

/**
 * Postman fills in variables once more after the scripts. A `{{name}}` that is still there came from a spec or a reply,
 * so a local variable makes it stand for itself.
 */
export function shadow(pm: Pm, texts: string[]): Shadows {
  const names = texts.flatMap((text) => [...String(text).matchAll(VARIABLE)].map((match) => match[1] as string));
  const builtIn = names.find(isBuiltIn);
  if (builtIn) throw new Error(`Postman would garble the text ${variable(builtIn)} in it`);
  const shadows: Shadows = new Map();
  for (const name of new Set(names)) {
    const value = pm.variables.get(name);
    if (value === undefined && !name.startsWith('$')) continue;
    shadows.set(name, value);
    pm.variables.set(name, variable(name));
  }
  return shadows;
}

export function unshadow(pm: Pm, shadows: Shadows): void {
  for (const [name, value] of shadows) {
    pm.variables.unset(name);
    if (pm.variables.get(name) !== value) pm.variables.set(name, value as string);
  }
  shadows.clear();
}
