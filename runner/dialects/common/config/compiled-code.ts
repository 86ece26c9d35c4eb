// Compiles the files of a configuration, and keeps the result, so that a warm run does without the compiler.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadCompiler, loadTraceMapping } from '../../../../compiler/lazy.js';
import { compilerIdentity } from '../../../../compiler/project/compiler-identity.js';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { readText } from '../../../../compiler/project/read-text.js';
import type { Compiled, CompileOptions } from '../../../../compiler/transform/compile.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import { hashText } from '../../../protocol/hash.js';

export type Code = Pick<Compiled, 'code' | 'shape'>;

function optionsFor(file: string, sourceMap: boolean): CompileOptions {
  const packageType = packageTypeOf(dirname(file));
  const plain = { compilerOptions: {}, strip: false, explain: false, isLenient: true };
  return { ...plain, name: file, runnerPath: file, packageType, sourceMap };
}

const isPlain = (file: string, text: string): boolean => /\.c?js$/.test(file) && !/\b(import|export)\b/.test(text);

/** An entry is a checksum on one line, then JSON. Gives nothing if it is missing, damaged or made from other inputs. */
function readEntry(path: string, key: string): Code | undefined {
  try {
    const text = readFileSync(path, 'utf8');
    const json = text.slice(text.indexOf('\n') + 1);
    const stored = text.startsWith(`${hashText(json)}\n`) ? JSON.parse(json) : undefined;
    return stored?.key === key ? stored : undefined;
  } catch {
    return undefined;
  }
}

function writeEntry(path: string, key: string, { code, shape }: Code): void {
  const json = JSON.stringify({ key, code, shape });
  try {
    writeAtomically(path, `${hashText(json)}\n${json}`);
  } catch {
    // A read-only cache only makes the next run slower.
  }
}

/** A file as CommonJS or, if it has a shape, as the generator function of an ES module. */
export function codeOf(file: string, cacheFolder: string | undefined): Code {
  const text = readText(file);
  if (isPlain(file, text)) return { code: text, shape: undefined };
  const options = optionsFor(file, false);
  const compile = (): Code => loadCompiler().compile(text, options);
  if (!cacheFolder) return compile();
  const key = JSON.stringify([compilerIdentity(), options, text]);
  const path = join(cacheFolder, 'configuration', file.replace(/\W+/g, '-').slice(-120));
  const stored = readEntry(path, key);
  if (stored) return stored;
  const compiled = compile();
  writeEntry(path, key, compiled);
  return compiled;
}

/** The line of a file that a place in its compiled code came from. */
export function originalLine(file: string, line: number, column: number): number {
  const text = readText(file);
  if (isPlain(file, text)) return line;
  const { mappings = '' } = loadCompiler().compile(text, optionsFor(file, true));
  const { TraceMap, originalPositionFor } = loadTraceMapping();
  const map = new TraceMap({ version: 3, sources: [file], names: [], mappings });
  return originalPositionFor(map, { line, column: column - 1 }).line ?? line;
}
