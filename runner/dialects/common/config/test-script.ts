// Follows a project's `test` script to the calls of other runners in it.
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { type Launch, programOf, runnerOf, scriptsRunBy, textsRunBy, unwrap, withAssignments } from './launchers.js';
import { type RunnerName, runnersInScript, scriptsOf } from './script-names.js';
import { splitScript, UNKNOWN } from './shell.js';

/** One call of a runner. Its `words` are those after the runner's name. */
export interface ScriptCall extends Launch {
  runner: RunnerName;
  program: string;
  /** What in the script keeps us from running it as the script would. */
  obstacle?: string | undefined;
}

export interface TestScript {
  calls: ScriptCall[];
  /** The commands that call no runner, such as a linter. */
  otherSteps: string[][];
}

/** What a script inherits from the command that runs it. */
interface Surroundings extends Omit<Launch, 'words'> {
  /** The scripts that have led here. */
  path: string[];
  obstacle?: string | undefined;
}

/** Commands of the shell that bear on all later ones, in ways that we do not follow. */
const CHANGES_SHELL = /^(cd|pushd|source|\.|eval|unset|if|for|while|case)$/;

class ScriptReader {
  readonly found: TestScript = { calls: [], otherSteps: [] };
  private readonly scripts: Record<string, string>;

  constructor(
    manifest: Record<string, unknown>,
    private readonly root: string,
  ) {
    this.scripts = scriptsOf(manifest);
  }

  /** Reads a script of package.json, between its `pre` and `post` scripts. `added` go after its last command. */
  readScript([name = '', ...added]: string[], around: Surroundings): void {
    if (around.path.includes(name)) throw new UsageError(`the script "${name}" in package.json runs itself`);
    for (const own of [`pre${name}`, name, `post${name}`]) {
      const text = this.scripts[own];
      if (text) this.readText(text, own === name ? added : [], { ...around, path: [...around.path, own] });
    }
  }

  private readText(text: string, added: string[], outer: Surroundings): void {
    let around = outer;
    const split = () => splitScript(text, { ...process.env, PWD: this.root, ...around.env }, this.root);
    let commands = split();
    for (const index of commands.keys()) {
      const { words = [], follows } = commands[index] ?? {};
      const [first = ''] = words;
      const isExport = first === 'export' || first === 'set';
      const own = [...words.slice(isExport ? 1 : 0), ...(index === commands.length - 1 ? added : [])];
      const launch = withAssignments({ ...around, words: own });
      if (isExport || launch.words.length === 0) {
        around = { ...around, env: launch.env };
        commands = split();
      } else if (CHANGES_SHELL.test(first)) around = { ...around, obstacle: `comes after "${words.join(' ')}"` };
      else {
        const condition = follows === '||' ? 'runs only if the command before it fails' : undefined;
        this.readCommand(launch, { ...around, obstacle: around.obstacle ?? condition }, words);
      }
    }
  }

  private readCommand(launch: Launch, around: Surroundings, written: string[]): void {
    const { words, env, nodeFlags, measuredBy } = launch;
    const prepared = { env, nodeFlags, ...(measuredBy && { measuredBy }) };
    const call = runnerOf(words);
    // `node --test` is a call once `unwrap` has parted Node's own flags from it.
    if (call && (call.runner !== 'node-test' || words.includes('--'))) {
      const isUnknown = [...words, ...nodeFlags, ...Object.values(env)].some((word) => word.includes(UNKNOWN));
      const obstacle = around.obstacle ?? (isUnknown ? 'has words that only a shell can work out' : undefined);
      this.found.calls.push({ ...prepared, ...call, program: programOf(words[0]), obstacle });
      return;
    }
    // After a `cd`, the scripts are another package's.
    const hasLeft = /^comes after "(cd|pushd) /.test(around.obstacle ?? '');
    const scripts = hasLeft ? undefined : scriptsRunBy(words, this.scripts);
    const texts = textsRunBy(words);
    for (const script of scripts ?? []) this.readScript(script, { ...around, ...prepared });
    for (const text of texts ?? []) this.readText(text, [], { ...around, ...prepared });
    if (scripts || texts) return;
    const inner = unwrap(launch, this.root);
    if (inner) this.readCommand(withAssignments(inner), around, written);
    else this.found.otherSteps.push(written);
  }
}

/** What the `test` script does. It is not read once it calls everycheck: its words then reach us by being typed. */
export function readTestScript(manifest: Record<string, unknown>, root: string): TestScript {
  const reader = new ScriptReader(manifest, root);
  if (runnersInScript(manifest).length > 0) reader.readScript(['test'], { env: {}, nodeFlags: [], path: [] });
  return reader.found;
}

/**
 * Whether a program that we do not know is given a runner to start. Beside a plain call of that runner, its name
 * after a flag is taken for that flag's value, as in `eslint --env mocha`.
 */
function startsRunner([program = '', ...given]: string[], runner: RunnerName, hasPlainCall: boolean): boolean {
  const words = /^(echo|rm|rimraf|mkdir)$/.test(program) ? [] : given.flatMap((word) => word.split(' '));
  return words.some((word, index) => {
    const isValue = hasPlainCall && /^--?\w/.test(words[index - 1] ?? '');
    if (isValue || (/[\\/]/.test(word) && !word.includes('node_modules'))) return false;
    return word === '--test'
      ? runner === 'node-test' && words.includes('node')
      : runnerOf(words.slice(index))?.runner === runner;
  });
}

/** The calls of one runner. Throws for one that we cannot make as the script would. */
export function callsOf({ calls, otherSteps }: TestScript, runner: RunnerName, title: string): ScriptCall[] {
  const own = calls.filter((call) => call.runner === runner);
  const wrapper = otherSteps.find((words) => startsRunner(words, runner, own.length > 0));
  const obstacle = own.find((call) => call.obstacle)?.obstacle ?? (wrapper && `is started by "${wrapper.join(' ')}"`);
  if (!obstacle) return own;
  throw new UsageError(
    `in the "test" script, ${title} ${obstacle}, which is not supported; put everycheck in its place there, and run the script`,
  );
}
