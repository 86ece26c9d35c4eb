import type { ModuleFactory } from '../../../engine/module-control.js';
import type { ModuleMock } from './module-mocks.js';

/** Mocks come before the rest of their file, which is the usual reason for this error. */
function explain(error: unknown, { specifier }: ModuleMock): never {
  const name = error instanceof ReferenceError && /^Cannot access '(.+)' before init/.exec(error.message)?.[1];
  if (!name) throw error;
  const advice = `The mock of '${specifier}' is made before the file's imports, and so before ${name} is set. Make the value inside the factory, or read it only in a function that is called later.`;
  (error as Error).message += `. ${advice}`;
  throw error;
}

/** Runs a mock's factory. */
export function makeMock(mock: ModuleMock, factory: ModuleFactory): unknown {
  let made: unknown;
  mock.isBeingMade = true;
  try {
    made = factory(mock.actual);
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
