// Hooks that are registered with Node's loader of ES modules would never be called, since we load modules ourselves.
import Module from 'node:module';
import { unsupportedError } from '../../../engine/index.js';
import { callerOf } from '../../../platform/caller.js';
import { COMPILER } from '../compiler-modules.js';

const isCompiler = (path: unknown): boolean =>
  COMPILER.test(String(path).replaceAll('\\', '/').split('/node_modules/').at(-1) as string);

/** Has `module.register()` fail by name, unless it is for a compiler, whose work ours does. */
export function refuseLoaderHooks(): void {
  const { register: real } = Module;
  function register(...given: unknown[]): void {
    if (!isCompiler(given[0]) && !isCompiler(callerOf(register)))
      throw unsupportedError(`module.register() of ${given[0]}`);
    Reflect.apply(real, Module, given);
  }
  Module.register = register;
}
