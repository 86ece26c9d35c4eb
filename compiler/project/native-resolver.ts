import { createRequire } from 'node:module';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';

/** oxc's resolver takes time to load, so that waits until one is needed. */
export function createResolver(options: NapiResolveOptions): ResolverFactory {
  const oxc: typeof import('oxc-resolver') = createRequire(import.meta.url)('oxc-resolver');
  return new oxc.ResolverFactory(options);
}
