import { host } from './host.js';

export function unsupportedError(feature: string): Error {
  return new Error(`${feature} is not supported by everycheck. See ${host.paths.migrationPage}`);
}

/** A function that stands for a feature of another runner, and names it when it is used. */
export function unsupported(feature: string): () => never {
  return () => {
    throw unsupportedError(feature);
  };
}
