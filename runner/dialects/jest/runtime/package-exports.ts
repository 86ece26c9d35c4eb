// Where Jest reads the `exports` of a package otherwise than Node does.
import { dirname } from 'node:path';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { createResolver } from '../../../../compiler/project/native-resolver.js';
import { lookUpPackage, resolvePackage } from '../../../../compiler/project/resolve.js';

const resolvers: Record<string, ResolverFactory> = {};

function resolveWith(options: NapiResolveOptions, name: string, importer: string): string | undefined {
  const key = JSON.stringify(options);
  resolvers[key] ??= createResolver(options);
  return resolvers[key].sync(dirname(importer), name).path?.replaceAll('\0#', '#');
}

/** The file under an environment's conditions, if that is not the one that Node would take. */
export function byConditions(name: string, importer: string, conditions: string[]): string | undefined {
  const file = resolveWith({ conditionNames: ['require', ...conditions] }, name, importer);
  return file === resolvePackage(name, dirname(importer), 'require') ? undefined : file;
}

/** The file that Node refuses for the sake of `exports`, which Jest 27 never reads and later ones read leniently. */
export function despiteExports(name: string, importer: string): string | undefined {
  const { error = '' } = lookUpPackage(name, dirname(importer), 'require');
  return /export|target/i.test(error) ? resolveWith({ exportsFields: [] }, name, importer) : undefined;
}
