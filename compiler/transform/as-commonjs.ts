// An ES module as the CommonJS that Babel or `tsc` makes of it, on which suites that replace exports rely.
import { hoistMocks } from './hoist.js';
import { isConstantModule } from './module-shape.js';
import type { Wrapper } from './module-wrappers.js';
import { declaredIn, isFunction, type Node, PREFIX } from './syntax.js';
import type { Unit } from './unit.js';
import { accessText, CONTEXT, DEFAULT, namespaceName, redirect, type Unwrapped } from './unwrap-module.js';

/**
 * Babel lifts imports above all else. `tsc` leaves them in place, and reads an exported constant from `exports`.
 * Without `esModuleInterop` it also takes what `require` gives for the namespace, whatever that is.
 */
export type CommonJsManner = 'babel' | 'tsc' | 'tsc-without-interop';

const quote = JSON.stringify;
const EXPORTS = `${PREFIX}exports`;

/** A module may declare an `Object` of its own. */
const HELPERS = `
function ${PREFIX}interop(loaded) {
  if (loaded?.__esModule) return loaded;
  const { Object, Proxy } = globalThis, fields = Object(loaded);
  return new Proxy(fields, { get: (_, key) => (key === "default" ? loaded : fields[key]), has: (_, key) => key === "default" || key in fields });
}
function ${PREFIX}define(name, descriptor) {
  ({}).constructor.defineProperty(${EXPORTS}, name, { enumerable: true, configurable: true, ...descriptor });
}
function ${PREFIX}export(name, read) {
  const get = () => { try { return read(); } catch {} };
  ${PREFIX}define(name, { get, set: (value) => ${PREFIX}define(name, { value, writable: true }) });
}
function ${PREFIX}forward(name, read) {
  ${PREFIX}define(name, { configurable: false, get: () => { try { return read(); } catch {} } });
}
function ${PREFIX}star(from) {
  for (const name in from) if (name !== "default" && !${EXPORTS}.hasOwnProperty(name)) ${PREFIX}forward(name, () => from[name]);
}`;

/** Whether a file can run as CommonJS. */
export function canBeCommonJs(unit: Unit): boolean {
  return !unit.awaitsAtTopLevel && unit.importMetas.length === 0;
}

function variablesOf({ program }: Unit, kinds: RegExp, isExported: boolean): (Node & { name: string })[] {
  return program.body.flatMap((statement) => {
    const exported = statement.type === 'ExportNamedDeclaration' ? statement.declaration : undefined;
    const node = isExported ? exported : (exported ?? statement);
    if (node?.type !== 'VariableDeclaration' || !kinds.test(node.kind)) return [];
    return node.declarations.flatMap(({ id }) => declaredIn(id));
  });
}

/** Whether a variable may be assigned to once its module has run. */
function mayChangeLater(unit: Unit, variable: Node): boolean {
  const isDeferred = ({ parent }: Node): boolean =>
    !!parent && (isFunction(parent) || parent.type === 'ClassBody' || isDeferred(parent));
  const mayBeWritten = ({ parent }: Node): boolean =>
    /^(Assignment|Update|For|Rest|ArrayPattern|Property$|Paren|TS)/.test(parent?.type ?? '');
  return unit.declared.get(variable)?.references.some((use) => mayBeWritten(use) && isDeferred(use)) ?? true;
}

function sourceOf(statement: Node): string | undefined {
  return 'source' in statement ? (statement.source as { value?: string } | null)?.value : undefined;
}

function readConstantsFromExports(unit: Unit): void {
  for (const identifier of variablesOf(unit, /const/, true)) {
    for (const reference of unit.declared.get(identifier)?.references ?? []) {
      if (reference.parent?.type !== 'ExportSpecifier') redirect(unit, reference, `${EXPORTS}.${identifier.name}`);
    }
  }
}

/** Puts the `require` calls of an unwrapped module in their places, and gives the code that goes around it. */
export function wrapAsCommonJs(unit: Unit, module: Unwrapped, manner: CommonJsManner, hoists: boolean): Wrapper {
  const { shape, locals, constants } = module;
  const interop = manner === 'tsc-without-interop' ? '' : `${PREFIX}interop`;
  const waiting = new Set(shape.requests.keys());
  const requires = (accepts: (specifier: string) => boolean): string =>
    shape.requests
      .map(({ specifier }, index) => {
        if (!accepts(specifier) || !waiting.delete(index)) return '';
        const load = `;const ${namespaceName(index)} = ${interop}(require(${quote(specifier)}));`;
        const own = constants.map(([request, text]) => (request === index ? `const ${text};` : ''));
        return load + own.join('') + (shape.stars.includes(index) ? `${PREFIX}star(${namespaceName(index)});` : '');
      })
      .join('');
  const early = requires(isConstantModule);
  // An import that stays on its line is named by the stack of what it throws.
  const statements = unit.program.body.filter((node) => !(node as { directive?: string }).directive);
  const firstOther = statements.findIndex((statement) => !sourceOf(statement));
  const inPlace = manner !== 'babel' || firstOther < 0 ? statements : statements.slice(0, firstOther);
  const placed = inPlace.map((statement, index) => {
    const takesRest = manner === 'babel' && index === inPlace.length - 1;
    return requires((specifier) => takesRest || specifier === sourceOf(statement));
  });
  if (hoists) hoistMocks(unit, () => requires(() => manner === 'babel'));
  if (manner !== 'babel') readConstantsFromExports(unit);
  for (const [index, { start }] of inPlace.entries()) if (placed[index]) unit.edits.prependRight(start, placed[index]);
  const forwards = shape.forwards.map(([name, request, imported]) => [name, accessText(request, imported), 'forward']);
  // Both compilers make a getter of what is passed on, which cannot be spied on.
  const exported: string[][] = [...locals, ...forwards];
  if (manner === 'babel') exported.sort(([left = ''], [right = '']) => (left < right ? -1 : 1));
  const hasExports = locals.length + forwards.length + shape.stars.length > 0;
  const header = [
    `"use strict"; const ${EXPORTS} = exports;`,
    module.passesNamespace ? `const ${CONTEXT} = { namespace: (_, whole) => whole };` : '',
    hasExports ? `${PREFIX}define("__esModule", { value: true, enumerable: false });` : '',
    ...exported.map(([name, value, helper = 'export']) => `${PREFIX}${helper}(${quote(name)}, () => ${value});`),
    module.namesDefault ? `({}).constructor.defineProperty(${DEFAULT}, "name", { value: "default" });` : '',
    early,
    requires(() => true),
  ];
  // Once the module has run, what cannot change becomes a plain property, as it is in those compilers' output.
  const changing = new Set(
    variablesOf(unit, /let|var/, false)
      .filter((variable) => mayChangeLater(unit, variable))
      .map(({ name }) => name),
  );
  const settled = locals.map(([name, local]) =>
    changing.has(local) ? '' : `${EXPORTS}[${quote(name)}] = ${EXPORTS}[${quote(name)}];`,
  );
  return { header: header.join(''), footer: `\n;${settled.join('')}${HELPERS}` };
}
