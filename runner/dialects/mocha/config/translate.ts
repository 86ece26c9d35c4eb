// Mocha's options for how tests run, as our flags, Node's flags, and data for the worker.
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { FlagValues } from '../../../parent/config/flags.js';
import { DEFAULT_TIMEOUT } from '../../../protocol/messages.js';
import { type MochaOptions, milliseconds } from '../options.js';
import { listOf, type Options } from './options.js';

/** Modules that compile for Mocha. Our compiler stands in for them. */
export const COMPILER =
  /^(\w+:)?(\.\/)?(node_modules\/)?(ts-node(-maintained)?|tsx|esm|tsm|jiti|sucrase|tsconfig-paths|source-map-support|esbuild-(register|runner)|@esbuild-kit\/[\w-]+|@(babel|swc|swc-node|oxc-node)\/register|babel-(core\/)?register)(\/|$)/;

const READ =
  /^(async-only|bail|check-leaks|config|dry-run|extension|f?grep|file|forbid-(only|pending)|global|ignore|import|invert|jobs|node-option|opts|package|parallel|recursive|require|retries|spec|timeout|ui)$/;
/** These shape Mocha's report, its watch mode or its own process. */
const WITHOUT_BEARING =
  /^(\$schema|allow-uncaught|color|diff|exit|fail-(zero|hook-affected-tests)|full-trace|growl|inline-diffs|posix-exit-codes|reporter(-option)?|slow|sort|watch(-.*)?)$/;
const REFUSED = ['delay', 'pass-on-failing-test-suite'];
/** These would have Node do what our loader does, or wait for a debugger. */
const NEEDLESS_FOR_NODE = /^(inspect.*|(no-)?experimental-(specifier-resolution|modules|(strip|transform)-types))(=|$)/;

const isNodeFlag = (name: string): boolean =>
  process.allowedNodeEnvironmentFlags.has(name) || /^(expose[-_]gc|harmony|trace[-_]|use[-_]strict|v8-)/.test(name);

function misfit(name: string, value: unknown, wanted: string): never {
  throw new UsageError(`Mocha's option "${name}" must be ${wanted}, not ${JSON.stringify(value)}`);
}

function wholeNumber(options: Options, name: string, read: (text: string) => number = Number): number | undefined {
  const [value] = options.get(name) ?? [];
  if (value === undefined) return undefined;
  const number = value === false ? 0 : read(String(value));
  return Number.isNaN(number) ? misfit(name, value, 'a number') : Math.max(0, Math.round(number));
}

/** Node 20 has no way to say `i` within a pattern. */
export function inEitherCase(pattern: string): string {
  const swap = (letter: string): string => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase());
  return pattern.replace(/\\(?:u\w{4}|x\w\w|.)|\(\?<\w+>|\[((?:\\.|[^\]])*)\]|[a-z]/gi, (part, members?: string) => {
    if (members === undefined) return part.length === 1 ? `[${part}${swap(part)}]` : part;
    const letters = members.replace(/\\./g, '').match(/[a-z](-[a-z])?/gi) ?? [];
    return `[${members.replace(/(?<!\\)-$/, '\\-')}${letters.join('').replace(/[a-z]/gi, swap)}]`;
  });
}

function grepOf(options: Options): string | undefined {
  const [[grep], [fixed]] = [options.get('grep') ?? [], options.get('fgrep') ?? []];
  if (grep && fixed) throw new UsageError('Mocha\'s options "grep" and "fgrep" exclude each other');
  if (!grep && !fixed) return undefined;
  const [, source = String(grep), flags = ''] = /^\/(.*)\/([gimy]{0,4})$/.exec(String(grep)) ?? [];
  const exact = fixed ? String(fixed).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') : source;
  const pattern = flags.includes('i') ? inEitherCase(exact) : exact;
  // A name is also tried with > between its titles, which is not the name that Mocha would see.
  return options.get('invert')?.[0] ? `^(?!.* > )(?![^]*(?:${pattern}))` : pattern;
}

/** The flags that the options stand for. */
export function flagsOf(options: Options): FlagValues {
  const timeout = wholeNumber(options, 'timeout', milliseconds);
  const flags = {
    // Our limit holds for loading too, where Mocha has none. So a short one is left to the worker's layer.
    timeout: timeout && timeout < DEFAULT_TIMEOUT ? undefined : timeout,
    retries: wholeNumber(options, 'retries'),
    jobs: options.get('parallel')?.[0] && options.has('jobs') ? wholeNumber(options, 'jobs') || 1 : undefined,
    grep: grepOf(options),
    bail: options.get('bail')?.[0] === true || undefined,
    list: options.get('dry-run')?.[0] === true || undefined,
  };
  return Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
}

/** What the worker's layer is to do. */
export function workerOptionsOf(options: Options, defaultTimeout: number | undefined): MochaOptions {
  const isOn = (name: string): boolean => options.get(name)?.[0] === true;
  const [ui = 'bdd'] = options.get('ui') ?? [];
  const refused = REFUSED.find(isOn);
  if (refused)
    throw new UsageError(`Mocha's option "${refused}" is not supported; take it out, or pass --dialect none`);
  if (ui !== 'bdd' && ui !== 'tdd') misfit('ui', ui, 'bdd or tdd, the interfaces that are supported');
  return {
    ui,
    defaultTimeout: wholeNumber(options, 'timeout', milliseconds) ?? defaultTimeout,
    isAsyncOnly: isOn('async-only'),
    forbidsOnly: isOn('forbid-only'),
    forbidsPending: isOn('forbid-pending'),
    allowedGlobals: isOn('check-leaks') ? listOf(options, 'global') : undefined,
  };
}

/** The flags for Node, the modules that those would load first, and a note for each option that nobody knows. */
export function nodeOptionsOf(options: Options): { nodeFlags: string[]; preloads: string[]; notes: string[] } {
  const others = [...options].filter(
    ([name]) => !READ.test(name) && !WITHOUT_BEARING.test(name) && !REFUSED.includes(name),
  );
  const spell = (name: string, value: unknown): string =>
    value === true ? name : value === false ? `no-${name}` : `${name}=${value}`;
  const flags = [
    ...listOf(options, 'node-option'),
    ...listOf(options, 'import').map((name) => `import=${name}`),
    ...others.flatMap(([name, values]) =>
      isNodeFlag(name) ? values.map((value) => spell(name.replace(/^v8-/, ''), value)) : [],
    ),
  ].filter(
    (flag) =>
      !NEEDLESS_FOR_NODE.test(flag) && !COMPILER.test(/^[\w-]*(?:loader|import|require)[= ](.*)/.exec(flag)?.[1] ?? ''),
  );
  const loader = flags.find((flag) => /^(experimental-)?loader\b/.test(flag));
  if (loader) throw new UsageError(`Mocha's option "${loader}" is not supported: everycheck loads the modules itself`);
  const preloadOf = (flag: string): string | undefined => /^(?:import|require)[= ](.*)/.exec(flag)?.[1];
  return {
    nodeFlags: flags.filter((flag) => !preloadOf(flag)).map((flag) => `--${flag}`),
    preloads: flags.flatMap((flag) => preloadOf(flag) ?? []),
    notes: others.flatMap(([name]) => (isNodeFlag(name) ? [] : `"${name}" is no option of Mocha's, and has no effect`)),
  };
}
