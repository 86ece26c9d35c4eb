// Other runners' libraries keep state: matchers, testers, the order of calls. So each file evaluates them anew.
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';
import { bundlePath } from '../../../../compiler/installation.js';
import { type FileRun, offTheClock, SafeWeakMap, unpatched } from '../../../engine/index.js';
import { launch } from '../../../platform/launch.js';
import { readFileSync } from '../../../platform/originals.js';

const VARIABLES = ['exports', 'require', 'module', '__filename', '__dirname'];

/** Gives each file the value that `create` makes for it when it first asks. */
export function perFile<Value>(create: (run: FileRun) => Value): (run: FileRun) => Value {
  const values = new SafeWeakMap<FileRun, Value>();
  return (run) => {
    if (!values.has(run)) values.set(run, create(run));
    return values.get(run) as Value;
  };
}

/**
 * A bundled library, compiled once and evaluated for each file that asks.
 * It may require only Node's modules, and gets nothing for those that are `withheld`.
 */
export function libraryPerFile<Exports>(name: string, withheld: string[] = []): (run: FileRun) => Exports {
  const filename = bundlePath(name);
  let evaluate: ReturnType<typeof compileFunction> | undefined;
  let launched: unknown;
  // A large bundle is a launcher, which asks for the function that is the library.
  const launcher = {
    launch(file: string, digest: string): unknown {
      launched ??= launch(file, digest);
      return launched;
    },
  };
  return perFile((run) => {
    // Through this one, what the library does to Node's modules is put back after the file.
    const { getBuiltinModule } = process;
    const require = (specifier: string): unknown =>
      specifier === './launch.cjs' ? launcher : withheld.includes(specifier) ? undefined : getBuiltinModule(specifier);
    const module = { exports: {} };
    unpatched(() =>
      offTheClock(run, () => {
        evaluate ??= compileFunction(readFileSync(filename, 'utf8'), VARIABLES, { filename });
        evaluate(module.exports, require, module, filename, dirname(filename));
      }),
    );
    return module.exports as Exports;
  });
}
