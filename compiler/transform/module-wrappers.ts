// The code that goes around an unwrapped module. Each header is one line, so positions shift by just that.
import { hoistMocks } from './hoist.js';
import { isConstantModule } from './module-shape.js';
import { PREFIX } from './syntax.js';
import type { Unit } from './unit.js';
import { accessText, CONTEXT, DEFAULT, namespaceName, type Unwrapped } from './unwrap-module.js';

export interface Wrapper {
  header: string;
  footer: string;
}

const quote = JSON.stringify;

/** The variables of CommonJS that a file uses without declaring them. */
export function commonJsVariables(unit: Unit): string[] {
  return ['require', 'module', 'exports', '__filename', '__dirname'].filter((name) => unit.globals.has(name));
}

/** The declarations of a module's imports: all of them or, if it hoists, those that come early or late. */
function importsOf({ shape, constants }: Unwrapped, load: (index: number) => string, when: 'early' | 'late'): string {
  const isDue = (index: number): boolean =>
    (!shape.hoists || isConstantModule(shape.requests[index]?.specifier ?? '')) === (when === 'early');
  const loads = shape.requests.map((_, index) => (isDue(index) ? load(index) : ''));
  return [...loads, ...constants.map(([index, text]) => (isDue(index) ? `const ${text};` : ''))].join('');
}

function bind(index: number): string {
  return `const ${namespaceName(index)} = ${CONTEXT}.bindings(${index});`;
}

function requireFor({ shape }: Unwrapped): (index: number) => string {
  return (index) => {
    const loaded = `require(${quote(shape.requests[index]?.specifier)})`;
    const star = shape.stars.includes(index) ? `__exportStar(${loaded}, exports);` : '';
    return `const ${namespaceName(index)} = ${PREFIX}interop(${loaded});${star}`;
  };
}

function naming({ namesDefault }: Unwrapped): string {
  return namesDefault ? `({}).constructor.defineProperty(${DEFAULT}, "name", { value: "default" });` : '';
}

/** Has the calls that mock modules run first. A generator then rests, for its other imports to be linked. */
export function hoistAboveImports(unit: Unit, module: Unwrapped | undefined, format: 'module' | 'commonjs'): void {
  hoistMocks(unit, () => {
    if (!module) return '';
    module.shape.hoists = true;
    return format === 'module'
      ? `yield; ${importsOf(module, bind, 'late')} yield; ${module.prelude ?? ''}`
      : importsOf(module, requireFor(module), 'late');
  });
}

/** In CommonJS an export that a cycle reads too early is undefined, which the metadata of decorators relies on. */
function getter(value: string, { actsAsCommonJs }: Unwrapped): string {
  return actsAsCommonJs ? `() => { try { return ${value}; } catch {} }` : `() => ${value}`;
}

/** Sends `import.meta` to the runner's loader. */
export function redirectMeta(unit: Unit): void {
  for (const { start, end } of unit.importMetas) unit.edits.update(start, end, `${CONTEXT}.meta()`);
}

/**
 * A generator function for the runner's loader. Running it to its `yield` declares the module's variables and
 * hands over getters for its exports, which is what lets cycles link as they do in Node; the rest is its body.
 */
export function functionWrapper(module: Unwrapped, variables: string[]): Wrapper {
  const { shape, locals } = module;
  const header = [
    `(${shape.isAsync ? 'async ' : ''}function* (${CONTEXT}) { "use strict";`,
    importsOf(module, bind, 'early'),
    variables.length > 0 ? `const { ${variables.join(', ')} } = ${CONTEXT}.commonJs();` : '',
    naming(module),
    `${CONTEXT}.getters = [${locals.map(([name, local]) => `[${quote(name)}, ${getter(local, module)}]`).join(', ')}];`,
    shape.hoists ? '' : `yield;${module.prelude ?? ''}`,
  ];
  return { header: header.join(''), footer: '\n})' };
}

/** Puts a scope around `functionWrapper`'s function, in which a debugger finds the imports by their own names. */
export function withNamedImports({ header, footer }: Wrapper, { redirected }: Unwrapped): Wrapper {
  if (redirected.length === 0) return { header, footer };
  const scope = `${PREFIX}imports`;
  const getters = redirected.map(([local, access]) => `get ${local}() { return ${access}; }`);
  const define = `((O) => O.defineProperties(${scope}, O.getOwnPropertyDescriptors({ ${getters.join(', ')} })))({}.constructor);`;
  return {
    header: `{ const ${scope} = { __proto__: null }; with (${scope}) ${header}${define}`,
    footer: `${footer} }`,
  };
}

/** CommonJS as `tsc` means it with `esModuleInterop`, in the forms that Node detects exports from. */
export function commonJsWrapper(module: Unwrapped): Wrapper {
  const { shape, locals } = module;
  // Node finds exports by their form, and takes no getter that catches, so each is also named in code that never runs.
  const define = (name: string, value: string): string =>
    `0 && (exports[${quote(name)}] = 0); ${PREFIX}export(${quote(name)}, ${getter(value, module)});`;
  const forwards = shape.forwards.map(([name, request, imported]) => define(name, accessText(request, imported)));
  const interop = `function ${PREFIX}interop(loaded) {
  if (loaded?.__esModule || loaded?.[Symbol.toStringTag] === "Module") return loaded;
  const namespace = { default: loaded };
  for (const key in Object(loaded)) {
    if (key !== "default") Object.defineProperty(namespace, key, { enumerable: true, get: () => loaded[key] });
  }
  return Object.setPrototypeOf(namespace, Object(loaded));
}`;
  const exportStar = `function __exportStar(from, to) {
  for (const key of Object.keys(from)) {
    if (key !== "default" && !(key in to)) Object.defineProperty(to, key, { enumerable: true, get: () => from[key] });
  }
}`;
  const hasExports = locals.length + forwards.length + shape.stars.length > 0;
  const header = [
    '"use strict";',
    module.passesNamespace ? `const ${CONTEXT} = { namespace: (_, whole) => whole };` : '',
    hasExports ? 'Object.defineProperty(exports, "__esModule", { value: true });' : '',
    hasExports
      ? `const ${PREFIX}export = (name, get) => Object.defineProperty(exports, name, { enumerable: true, get });`
      : '',
    ...locals.map(([name, local]) => define(name, local)),
    ...forwards,
    importsOf(module, requireFor(module), 'early'),
    naming(module),
  ];
  const footer = ['', shape.requests.length > 0 ? interop : '', shape.stars.length > 0 ? exportStar : ''];
  return { header: header.join(''), footer: footer.join('\n') };
}
