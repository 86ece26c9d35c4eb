// oxc recurses on the native stack, where running out ends the process. Code that would do that is refused first.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { OWN_FOLDER } from '../installation.js';

/** How many levels of syntax may lie inside one another. */
export const DEEPEST_NESTING = 2000;
/** How many links of a chain, such as a sum, count as one level. They take less of the stack. */
export const LINKS_TO_A_LEVEL = 5;

const SKIPPED = String.raw`//.*|/\*[\s\S]*?(?:\*/|$)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const WORDS = String.raw`\b(?:new|await|yield|typeof|void|delete|keyof|as|satisfies|in|instanceof|do|else|extends)\b`;
/** A comma, or a semicolon or line end that closes a statement. */
const SEPARATOR = String.raw`,|(?:;|(?<=[\w}\]'"])\r?\n(?=[ \t]*[a-z]))(?!\s*else\b)`;
const TOKEN = new RegExp(`(${SKIPPED})|(${SEPARATOR})|${WORDS}|[^\\w\\s$]`, 'g');

/** Errs high, since any operator may begin a level. It is quick, and clears nearly every file. */
function mayBeDeep(text: string): boolean {
  if (text.length < DEEPEST_NESTING) return false;
  const opened: number[] = [];
  let [depth, angles] = [0, 0];
  for (const [token, skipped, separator] of text.matchAll(TOKEN)) {
    if (skipped) continue;
    // A comma may stand between angle brackets, which cannot be told from comparisons.
    angles = Math.max(0, separator && token !== ',' ? 0 : angles + Number(token === '<') - Number(token === '>'));
    if (separator) depth = opened.at(-1) ?? 0;
    else if (')]}'.includes(token)) depth = opened.pop() ?? depth;
    else if ('([{'.includes(token)) opened.push(++depth);
    else depth++;
    if (depth + angles > DEEPEST_NESTING / 4) return true;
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
