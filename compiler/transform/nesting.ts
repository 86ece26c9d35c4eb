// oxc recurses on the native stack, where running out ends the process. Code that would do that is refused first.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { OWN_FOLDER } from '../installation.js';

/** How many levels of syntax may lie inside one another. */
export const DEEPEST_NESTING = 1000;
/** How many links of a chain, such as a sum, count as one level. They take less of the stack. */
export const LINKS_TO_A_LEVEL = 10;

/** No shorter text can fill the stack. */
const SHORTEST_DANGER = 1500;

const STRINGS_AND_COMMENTS = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
/** A semicolon before `else` ends nothing. */
const WORD_OPERATORS =
  /(?:;\s*)?\belse\b|\b(?:new|await|yield|typeof|void|delete|keyof|as|satisfies|in|instanceof|do|extends)\b/g;
const UNMARKED_ENDS = /[\w)}\]]\r?\n(?=[ \t]*[a-z])/g;

/** The brackets, operators and separators of a text, a character each. */
function skeletonOf(text: string): string {
  return text
    .replace(STRINGS_AND_COMMENTS, '')
    .replace(WORD_OPERATORS, '+')
    .replace(UNMARKED_ENDS, '$&;')
    .replace(/[\w\s$]+/g, '');
}

/** Errs high, since any operator may begin a level. It is quick, and clears nearly every file. */
function mayBeDeep(text: string): boolean {
  if (text.length < SHORTEST_DANGER) return false;
  const opened: number[] = [];
  let depth = 0;
  // A comma may stand between angle brackets, which cannot be told from comparisons.
  let angles = 0;
  const skeleton = skeletonOf(text);
  for (let at = 0; at < skeleton.length; at++) {
    const mark = skeleton[at];
    if (mark === ',' || mark === ';') depth = opened[opened.length - 1] ?? 0;
    else if (mark === ')' || mark === ']' || mark === '}') depth = opened.pop() ?? depth;
    else if (mark === '(' || mark === '[' || mark === '{') opened.push(++depth);
    else depth++;
    if (mark === '<') angles++;
    else if (mark === '>' && angles > 0) angles--;
    else if (mark === ';') angles = 0;
    if (depth + angles > DEEPEST_NESTING / 2) return true;
  }
  return false;
}

/** An offset at which a text is nested too deeply, if it is. A doubtful one is measured by a process of its own. */
export function findExcessNesting(text: string, language: string): number | undefined {
  if (!mayBeDeep(text)) return undefined;
  const { spawnSync }: typeof import('node:child_process') = createRequire(import.meta.url)('node:child_process');
  const gauge = join(OWN_FOLDER, 'compiler', 'transform', 'nesting-gauge.js');
  const { stdout, signal, status } = spawnSync(process.execPath, [gauge, language], {
    input: text,
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
    windowsHide: true,
  });
  // Windows has no signals: there a crash is a status beyond a byte.
  if (signal || (status ?? 0) > 255) return 0;
  return stdout ? Number(stdout) : undefined;
}
