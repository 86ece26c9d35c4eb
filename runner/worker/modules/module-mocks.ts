// The modules that one file has replaced.
import { dirname, resolve } from 'node:path';
import type { ActualModule, ModuleFactory } from '../engine/module-control.js';

export interface ModuleMock {
  specifier: string;
  /** Tells it from an earlier mock of the same module. */
  serial: number;
  factory: ModuleFactory;
  actual: ActualModule;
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

/** Mocks come before the rest of their file, which is the usual reason for this error. */
function explain(error: unknown, { specifier }: ModuleMock): never {
  const name = error instanceof ReferenceError && /^Cannot access '(.+)' before init/.exec(error.message)?.[1];
  if (!name) throw error;
  const advice = `The mock of '${specifier}' is made before the file's imports, and so before ${name} is set. Make the value inside the factory, or read it only in a function that is called later.`;
  (error as Error).message += `. ${advice}`;
  throw error;
}

/** Runs a mock's factory. */
export function makeMock(mock: ModuleMock): unknown {
  let made: unknown;
  mock.isBeingMade = true;
  try {
    made = mock.factory(mock.actual);
  } catch (error) {
    explain(error, mock);
  } finally {
    mock.isBeingMade = made instanceof Promise;
  }
  if (!(made instanceof Promise)) return made;
  return made
    .catch((error) => explain(error, mock))
    .finally(() => {
      mock.isBeingMade = false;
    });
}
