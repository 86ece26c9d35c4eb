// An import of WebAssembly. Node's own would load the modules that it imports a second time, outside the file's registry.
import { nodeFlags } from '../../../../compiler/project/node-flags.js';

const [MAJOR = 0, MINOR = 0] = process.versions.node.split('.').map(Number);

/** Where Node cannot, the import is left to it, and fails with its message. */
export function canImportWasm(): boolean {
  const isBuiltIn = MAJOR > 24 || (MAJOR === 24 && MINOR >= 5) || (MAJOR === 22 && MINOR >= 19);
  return isBuiltIn || nodeFlags().includes('--experimental-wasm-modules');
}

/** The text of an ES module that imports and exports what the binary does. */
export function textOfWasm(binary: Buffer): string {
  const { Module } = Reflect.get(globalThis, 'WebAssembly');
  const compiled = new Module(binary);
  const quote = JSON.stringify;
  const imported = [...new Set<string>(Module.imports(compiled).map(({ module }: { module: string }) => module))];
  const exported: string[] = Module.exports(compiled).map(({ name }: { name: string }) => name);
  const bytes = `process.getBuiltinModule("node:buffer").Buffer.from("${binary.toString('base64')}", "base64")`;
  const imports = imported.map((specifier, index) => `${quote(specifier)}: import${index}`);
  return [
    ...imported.map((specifier, index) => `import * as import${index} from ${quote(specifier)};`),
    `const made = new WebAssembly.Instance(new WebAssembly.Module(${bytes}), { ${imports} }).exports;`,
    ...exported.map((name, index) => `const export${index} = made[${quote(name)}];`),
    `export { ${exported.map((name, index) => `export${index} as ${quote(name)}`)} };`,
  ].join('\n');
}
