// Has V8 compile a module's code, with `import()` connected to the loader.
import v8 from 'node:v8';
import vm from 'node:vm';

const { setFlagsFromString } = v8;
const { compileFunction, Script, SyntheticModule } = vm;
const { runInThisContext } = Script.prototype;
const { apply } = Reflect;
const PARAMETERS = ['exports', 'require', 'module', '__filename', '__dirname'];
const HEADER = `(function (${PARAMETERS.join(', ')}) {`;

export type Import = (specifier: string, importer: string) => Promise<object>;
export type CommonJsFunction = (this: unknown, ...variables: unknown[]) => unknown;

/** Node 20 forgets how a script imports when it comes from bytecode. */
export const BYTECODE_CAN_IMPORT: boolean = Number.parseInt(process.versions.v8, 10) > 11;

/** Node's hook for `import()` must give a `vm.Module`. If that exports `then`, the import resolves to what it chooses. */
async function asNativeModule(namespace: object): Promise<vm.Module> {
  const { emitWarning } = process;
  // That the class is experimental is no concern of the tests.
  process.emitWarning = () => undefined;
  const module = new SyntheticModule(['then'], () => {
    module.setExport('then', (resolve: (value: object) => void) => resolve(namespace));
  });
  process.emitWarning = emitWarning;
  await module.link(() => module);
  await module.evaluate();
  return module;
}

function optionsFor(filename: string, load: Import): vm.ScriptOptions {
  const importModuleDynamically = async (specifier: string): Promise<vm.Module> =>
    asNativeModule(await load(specifier, filename));
  return { filename, importModuleDynamically };
}

/** Compiles all the functions of a script at once, which spares V8 parsing each of them twice. */
export function eagerly<Result>(compile: () => Result): Result {
  setFlagsFromString('--no-lazy');
  try {
    return compile();
  } finally {
    setFlagsFromString('--lazy');
  }
}

export function createScript(code: string, file: string, load: Import, options: vm.ScriptOptions): vm.Script {
  return new Script(code, { ...optionsFor(file, load), ...options });
}

export function runScript(script: vm.Script): unknown {
  return apply(runInThisContext, script, []);
}

/** CommonJS as a function, with every position as it is in the code. */
export function createCommonJsFunction(code: string, file: string, load: Import): CommonJsFunction {
  return compileFunction(code, PARAMETERS, optionsFor(file, load) as vm.CompileFunctionOptions) as CommonJsFunction;
}

/** CommonJS as a script that evaluates to its function, and is one line longer. Only a script gives all its bytecode. */
export function wrapCommonJs(code: string): string {
  return `${HEADER}\n${code.startsWith('#!') ? `//${code.slice(2)}` : code}\n})`;
}
