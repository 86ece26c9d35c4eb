import type { Program } from 'oxc-parser';
import { lazily } from '../../../../compiler/lazy.js';
import { findExcessNesting } from '../../../../compiler/transform/nesting.js';

const loadParser = lazily<typeof import('oxc-parser')>('oxc-parser');

/** The syntax tree of some JavaScript, in the form that Vite gives. */
export function parse(file: string, code: string): Program {
  // The parser would crash the process.
  if (findExcessNesting(code, 'js') !== undefined) throw new Error('it is nested too deeply');
  const parseAs = (sourceType: 'module' | 'commonjs') =>
    loadParser().parseSync(file, code, { lang: 'js', sourceType, preserveParens: false });
  const asModule = parseAs('module');
  const { program, errors } = asModule.errors.length > 0 ? parseAs('commonjs') : asModule;
  if (errors.length > 0) throw new Error(asModule.errors[0]?.message);
  return program;
}
