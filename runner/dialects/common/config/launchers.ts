// The programs that a script puts in front of a runner, and what each does to the command after it.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readEnvFile, takeNodeFlag } from './node-flags.js';
import { type RunnerName, scriptsMatching } from './script-names.js';

/** A command, with what the launchers in front of it have prepared. */
export interface Launch {
  words: string[];
  env: Record<string, string>;
  nodeFlags: string[];
  /** The words of the nyc or c8 that measures it. */
  measuredBy?: string[];
}

/** The name of the program that a word runs, such as `jest` for `node_modules/jest/bin/jest.js`. */
export function programOf(word = ''): string {
  const runner = /node_modules[\\/](vitest|jest|mocha)(-cli)?[\\/]/.exec(word)?.[1];
  return runner ?? word.replace(/^.*[\\/]/, '').replace(/(\.([cm]?js|cmd|exe)|@[\w.^~]+)$/, '');
}

/** The runner that a command calls, and that runner's own words. */
export function runnerOf([first, ...words]: string[]): { runner: RunnerName; words: string[] } | undefined {
  const program = programOf(first);
  // A script of the project's own may have a runner's name.
  if (/\.[cm]?js$/.test(first ?? '') && !first?.includes('node_modules')) return undefined;
  if (program === 'vitest' || program === 'jest') return { runner: program, words };
  if (/^(_|ts-)?mocha$/.test(program)) return { runner: 'mocha', words };
  if (/^(react-scripts|craco|react-app-rewired)$/.test(program) && words[0] === 'test')
    return { runner: 'jest', words: words.slice(1) };
  return program === 'node' && words[0] === '--test' ? { runner: 'node-test', words } : undefined;
}

/** Takes `NAME=value` words off the front of a command. */
export function withAssignments(launch: Launch): Launch {
  const count = launch.words.findIndex((word) => !/^[a-z_]\w*=/i.test(word));
  const assigned = count < 0 ? launch.words : launch.words.slice(0, count);
  const env = { ...launch.env, ...Object.fromEntries(assigned.map((word) => word.split(/=(.*)/s, 2))) };
  return { ...launch, env, words: launch.words.slice(assigned.length) };
}

/** The programs that are Node with a compiler, and the flag that each stands for. */
const COMPILING: Record<string, string[]> = {
  node: [],
  tsx: ['--import=tsx'],
  'ts-node': ['--require=ts-node/register'],
  'babel-node': ['--require=@babel/register'],
};

function throughNode(launch: Launch, [...words]: string[], [...flags]: string[]): Launch | undefined {
  while (words[0]?.startsWith('-') && words[0] !== '--') flags.push(takeNodeFlag(words));
  if (words[0] === '--') words.shift();
  const script = flags.find((flag) => flag.startsWith('--run='));
  if (script) return { ...launch, words: ['npm', 'run', script.slice('--run='.length), '--', ...words] };
  if (flags.some((flag) => /^(-[ep]|--eval|--print)(=|$)/.test(flag))) return undefined;
  const isForTests = (flag: string): boolean => /^--(experimental-)?test-/.test(flag);
  const nodeFlags = [...launch.nodeFlags, ...flags.filter((flag) => flag !== '--test' && !isForTests(flag))];
  const command = flags.includes('--test') ? ['node', '--test', ...flags.filter(isForTests), '--', ...words] : words;
  return { ...launch, nodeFlags, words: command };
}

/** `dotenv` of the package dotenv-cli, and `env-cmd`, whose file wins over the environment. */
function throughEnvFile(launch: Launch, [...words]: string[], root: string, isOverriding: boolean): Launch | undefined {
  const files: string[] = [];
  const assignments: string[] = [];
  let overrides = isOverriding;
  for (let word = words[0]; word?.startsWith('-'); word = words[0]) {
    words.shift();
    if (word === '--') break;
    if (isOverriding ? /^(-f|--file)$/.test(word) : word === '-e') files.push(words.shift() ?? '');
    else if (word === '-v') assignments.push(words.shift() ?? '');
    else if (/^(-o|--override|--no-override)$/.test(word)) overrides = word !== '--no-override';
    else return undefined;
  }
  const paths = (files.length > 0 ? files : ['.env']).map((file) => resolve(root, file)).filter(existsSync);
  const read = (overrides ? paths : paths.reverse()).flatMap((path) => Object.entries(readEnvFile(path)));
  // dotenv-cli would expand these, by rules of its own.
  if (read.some(([, value]) => /\$[{\w]/.test(value)) || paths.some((path) => /\.(js|json)$/.test(path)))
    return undefined;
  const added = read.filter(([name]) => overrides || (launch.env[name] ?? process.env[name]) === undefined);
  return { ...launch, env: { ...launch.env, ...Object.fromEntries(added) }, words: [...assignments, ...words] };
}

function throughCoverageTool(launch: Launch, words: string[]): Launch | undefined {
  const isProgram = (word: string): boolean =>
    !!runnerOf([word]) || /^(node|tsx|p?np[mx]|yarn|cross-env|everycheck)$/.test(programOf(word));
  const start = words.findIndex((word, index) => isProgram(word) && !/^(-i|--require)$/.test(words[index - 1] ?? ''));
  if (start < 0) return undefined;
  const own = words.slice(0, start);
  const preloads = own.flatMap((word, index) =>
    /^(-i|--require)$/.test(own[index - 1] ?? '') ? `--require=${word}` : word.startsWith('--require=') ? word : [],
  );
  const [program = ''] = launch.words;
  return {
    ...launch,
    nodeFlags: [...launch.nodeFlags, ...preloads],
    measuredBy: [programOf(program), ...own],
    words: words.slice(start).filter((word) => word !== '--' || programOf(program) !== 'istanbul'),
  };
}

const withoutLeadingFlags = (words: string[], flags: RegExp): string[] =>
  flags.test(words[0] ?? '') ? withoutLeadingFlags(words.slice(1), flags) : words;

/** The command that a launcher starts. Undefined if the program is no launcher, or is used in a way that we lack. */
export function unwrap(launch: Launch, root: string): Launch | undefined {
  const [first, ...words] = launch.words;
  const program = programOf(first);
  if (/^(cross-env|env|exec|time)$/.test(program)) return { ...launch, words };
  if (Object.hasOwn(COMPILING, program)) return throughNode(launch, words, COMPILING[program] as string[]);
  if (program === 'dotenv' || program === 'env-cmd') return throughEnvFile(launch, words, root, program === 'env-cmd');
  if (/^(nyc|c8|istanbul)$/.test(program)) return throughCoverageTool(launch, words);
  const isManager = /^(npm|pnpm|yarn)$/.test(program);
  if (!isManager && !/^(p?npx|bunx)$/.test(program)) return undefined;
  const rest = isManager && /^(exec|run)$/.test(words[0] ?? '') ? words.slice(1) : words;
  const command = withoutLeadingFlags(rest, /^(-[syqTB]|--(yes|no|no-install|silent|quiet|top-level|binaries-only)?)$/);
  return command[0]?.startsWith('-') ? undefined : { ...launch, words: command };
}

/** The scripts of package.json that a command runs, each with the words that are added to it. */
export function scriptsRunBy([first, ...all]: string[], scripts: Record<string, string>): string[][] | undefined {
  const program = programOf(first);
  if (/^(npm-run-all2?|run-[sp])$/.test(program))
    return all.flatMap((word) => {
      const [pattern = '', ...added] = word.split(' ').filter((part) => part !== '--');
      return scriptsMatching(pattern, scripts).map((name) => [name, ...added]);
    });
  if (!/^(npm|pnpm|yarn|bun)$/.test(program)) return undefined;
  const end = all.includes('--') ? all.indexOf('--') : all.length;
  const own = all.slice(0, end).filter((word) => !/^(-s|--silent|--if-present)$/.test(word));
  const [name = '', ...added] = /^run(-script)?$/.test(own[0] ?? '') ? own.slice(1) : own;
  // These run the scripts of other packages, which are read as projects of their own.
  const leaves = own.some((word) => /^(-ws?|--workspaces?|--prefix)(=|$)/.test(word)) && program === 'npm';
  if (leaves || !Object.hasOwn(scripts, name)) return undefined;
  // npm keeps for itself the flags that come before `--`.
  return [[name, ...added.filter((word) => program !== 'npm' || !word.startsWith('-')), ...all.slice(end + 1)]];
}

/** The texts that a command has a shell run. */
export function textsRunBy([first, ...words]: string[]): string[] | undefined {
  const program = programOf(first);
  if (/^(ba)?sh$/.test(program) && words[0] === '-c') return words.slice(1, 2);
  if (program === 'cross-env-shell') return [words.join(' ')];
  if (program !== 'concurrently') return undefined;
  const isOption = (word: string, index: number): boolean =>
    word.startsWith('-') ||
    /^(-[ncpsm]|--(names|prefix(-colors)?|success|max-processes))$/.test(words[index - 1] ?? '');
  return words.flatMap((word, index) =>
    isOption(word, index) ? [] : word.replace(/^(p?npm|yarn):(.*)/, 'run-s "$2"'),
  );
}
