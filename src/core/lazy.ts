import { createRequire } from "node:module";

/** A CommonJS package that is loaded at its first use, so that runs which do not need it do not pay for it. */
export function lazyPackage<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as T;
    return loaded;
  };
}
