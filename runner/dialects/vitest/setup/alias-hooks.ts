// Node's hooks for resolving modules, which give a global set-up the project's aliases.
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Alias } from '../options.js';
import { createAliasing } from '../patterns.js';

let applyAlias: (specifier: string) => string | undefined;

export function initialize(aliases: Alias[]): void {
  applyAlias = createAliasing(aliases);
}

export function resolve<Context extends { parentURL?: string | undefined }, Result>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Result,
): Result {
  const aliased = context.parentURL?.includes('/node_modules/') ? undefined : applyAlias(specifier);
  return next(aliased && isAbsolute(aliased) ? pathToFileURL(aliased).href : (aliased ?? specifier), context);
}
