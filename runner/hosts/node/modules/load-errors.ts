// A failure to load a file is always shown at a place.

import type { ModuleRequest } from '../../../../compiler/transform/module-shape.js';
import { show } from '../../../../src/failure/show.js';
import { isOurs } from '../../../engine/record.js';
import type { Instance } from './instance.js';
import type { Registry } from './registry.js';
import type { Source } from './source.js';

/** Has an error shown at an import, unless it has a place. */
export function atRequest(error: unknown, source: Source, { line, column }: ModuleRequest, note = ''): unknown {
  if (!(error instanceof Error) || 'place' in error || !Object.isExtensible(error)) return error;
  return Object.assign(error, { reason: error.message + note, place: { file: source.options.name, line, column } });
}

/** The last import in the project's own code on the way from a module to the one that threw. */
function failedImport(entry: Instance | undefined, error: unknown): [Source, ModuleRequest] | undefined {
  const seen = new Set<Instance>();
  let found: [Source, ModuleRequest] | undefined;
  for (let instance = entry; instance?.source && instance.source.role !== 'package'; ) {
    seen.add(instance);
    const index = instance.dependencies.findIndex(
      (next) => !!next.failure && next.failure.error === error && !seen.has(next),
    );
    const request = instance.source.facts.shape?.requests[index];
    if (request) found = [instance.source, request];
    instance = instance.dependencies[index];
  }
  return found;
}

/** What a package throws while it is imported has no frame of the project's, so it is shown at that import. */
export function placeAtImport(error: unknown, { instances, run }: Registry, file: string): unknown {
  const site = failedImport(instances.get(file), error);
  if (!site || isOurs(error)) return error;
  if (!(error instanceof Error))
    return atRequest(
      new Error(`Importing '${site[1].specifier}' threw ${show(error)}, which is not an Error.`),
      ...site,
    );
  if (run.userCode.framesOf(error).length > 0) return error;
  const origin = /^\s+at .*node_modules.*$/m.exec(String(error.stack))?.[0].trim();
  return atRequest(error, ...site, origin ? `\n${origin}` : '');
}
