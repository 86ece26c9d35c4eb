// Splits a script into commands and words, as the `sh` that npm runs it with would.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily, loadPicomatch } from '../../../../compiler/lazy.js';
import { isFolder } from '../../../parent/plan/folders.js';

const loadShellQuote = lazily<Pick<typeof import('shell-quote'), 'parse'>>(bundlePath('shell-quote'));

export type Variables = Record<string, string | undefined>;

export interface ShellCommand {
  words: string[];
  /** The operator before it, such as `&&`. */
  follows?: string;
}

/** Stands in a word for what only a real shell could put there. */
export const UNKNOWN = '\u2026';

/** The paths that an unquoted pattern becomes, or else the pattern itself. To `sh`, `**` is no more than `*`. */
function expandPattern(pattern: string, folder: string): string[] {
  if (process.platform === 'win32') return [pattern];
  let paths = [''];
  for (const [index, part] of pattern.split('/').entries()) {
    const isMatch = /[*?[]/.test(part) && loadPicomatch()(part.replace(/\*+/g, '*'), { nobrace: true, noext: true });
    const namesIn = (path: string): string[] =>
      isMatch && isFolder(resolve(folder, path))
        ? readdirSync(resolve(folder, path)).filter((name) => isMatch(name))
        : [];
    paths = paths
      .map((path) => (index > 0 ? `${path}/` : path))
      .flatMap((path) => (isMatch ? namesIn(path) : [part]).map((name) => path + name));
  }
  const found = paths.filter((path) => existsSync(resolve(folder, path))).sort();
  return found.length > 0 ? found : [pattern];
}

/** What `$(command)` stands for. Only a command that lists files, and so can change nothing, is run. */
function substitute(command: string, variables: Variables, folder: string): string {
  if (/^(npm|yarn|pnpm) bin$/.test(command)) return 'node_modules/.bin';
  if (command === 'pwd') return folder;
  const [first, ...others] = splitScript(command, variables, folder);
  const [program = '', ...words] = first?.words ?? [];
  const acts = words.some((word) => /^-(delete|exec|ok|fls|fprint)/.test(word));
  if (!/^(find|ls)$/.test(program) || acts || others.length > 0) return UNKNOWN;
  try {
    return execFileSync(program, words, { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch {
    return UNKNOWN;
  }
}

/** The value of `$NAME`, `${NAME}` or `${NAME:-fallback}`. */
function expandVariable(expression: string, variables: Variables): string {
  const [, name, colon, fallback] = /^(\w+|[@*])(?:(:?)-([^$]*))?$/.exec(expression) ?? [];
  if (name === undefined) return UNKNOWN;
  return (colon ? variables[name] || fallback : (variables[name] ?? fallback)) ?? '';
}

/** The commands of a script, with variables and patterns expanded and without their redirections. */
export function splitScript(script: string, variables: Variables, folder: string): ShellCommand[] {
  const outputs: Variables = {};
  const text = script
    .replace(/'[^']*'|\$\(([^()]*)\)|`([^`]*)`/g, (match, inParentheses?: string, inBackticks?: string) => {
      const command = inParentheses ?? inBackticks;
      if (command === undefined) return match;
      const name = `output_of_command_${Object.keys(outputs).length}`;
      outputs[name] = substitute(command.trim(), variables, folder);
      return `\${${name}}`;
    })
    .replace(/ \d(?=>)/g, ' ');
  const lookUp = (expression: string): string => expandVariable(expression, { ...variables, ...outputs });
  // The shell does not split the value in an assignment.
  const quoted = text.replace(/(^|\s)(\w+=)(\$\w+|\$\{[^}]*\})(?=\s|$)/g, '$1$2"$3"');
  const commands: ShellCommand[] = [{ words: [] }];
  const entries = loadShellQuote().parse(quoted, lookUp, { splitUnquoted: true });
  for (let entry = entries.shift(); entry !== undefined; entry = entries.shift()) {
    const { words } = commands.at(-1) as ShellCommand;
    if (typeof entry === 'string') words.push(entry);
    else if ('pattern' in entry) words.push(...expandPattern(entry.pattern, folder));
    else if ('comment' in entry) break;
    else if (/[<>]/.test(entry.op)) entries.shift();
    else commands.push({ words: [], follows: entry.op });
  }
  return commands.filter(({ words }) => words.length > 0);
}

/** The words of a text that holds only flags, such as NODE_OPTIONS. Nothing in it is expanded. */
export function wordsOf(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}
