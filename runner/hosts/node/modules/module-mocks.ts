// The modules that one file has replaced.
import { dirname, resolve } from 'node:path';
import type { ActualModule } from '../../../engine/module-control.js';

export interface ModuleMock {
  specifier: string;
  /** Tells it from an earlier mock of the same module. */
  serial: number;
  actual: ActualModule;
  /** Runs its factory. */
  make(): unknown;
  /** Its factory is running, so what that loads and comes back to it is in a cycle. */
  isBeingMade: boolean;
  isLoadingActual: boolean;
}

export function imaginedPath(specifier: string, importer: string): string {
  return specifier.startsWith('.') ? resolve(dirname(importer), specifier) : specifier;
}

export class ModuleMocks {
  /** By a file's path, or the name of one of Node's modules or of a virtual one. */
  readonly byPath = new Map<string, ModuleMock>();
  readonly virtualPaths = new Set<string>();
  serial = 0;

  /** The path under which a module that does not exist is mocked, if it is. */
  virtualPathOf(specifier: string, importer: string): string | undefined {
    const path = this.virtualPaths.size > 0 && imaginedPath(specifier, importer);
    return path && this.virtualPaths.has(path) ? path : undefined;
  }
}
