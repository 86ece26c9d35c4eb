// `--changed`: the test files that a change in git may reach. In doubt a test runs, and the reason is given.
import { basename } from 'node:path';
import { isInNodeModules, isScript, relativePath } from '../../../compiler/project/paths.js';
import { plural } from '../../protocol/plural.js';
import { stemOf } from './folders.js';
import { askGit, type GitChange } from './git.js';
import { type GraphNode, ImportGraph } from './import-graph.js';

const SETTINGS =
  /[\\/](package(-lock)?\.json|npm-shrinkwrap\.json|[jt]sconfig[^\\/]*\.json|pnpm-(lock|workspace)\.yaml|(yarn|bun|deno)\.lockb?|\.mocharc\.\w+|\.pnp\.\w+)$/;
/** Files for people and for git, which a test can reach only by reading them. */
const PROSE =
  /\.(md|markdown|rst|adoc)$|[\\/](LICEN[CS]E|NOTICE|AUTHORS|CODEOWNERS|\.gitignore|\.editorconfig)[^\\/]*$/;
/** A dialect loads these in place of other modules, so no import leads to them. */
const MANUAL_MOCK = /[\\/]__mocks__[\\/]/;
const READS_FILES = /^(node:)?(fs(\/promises|-extra)?|graceful-fs|(fast-|tiny)?glob(by)?)$/;
const RUNS_PROGRAMS =
  /^(node:)?(child_process|worker_threads|cluster|execa|tinyexec|cross-spawn|nano-spawn|shelljs|zx|piscina|tinypool)$/;

/** Files that bear on every test. */
export function isSettingsFile(file: string): boolean {
  return SETTINGS.test(file);
}

/** Why a change may reach any test, if it may. */
function reasonForAll({ file, kind }: GitChange, isImported: boolean): string | undefined {
  if (kind === 'link' || kind === 'submodule') return `is a ${kind} that has changed`;
  if (MANUAL_MOCK.test(file)) return 'has changed, and may stand in for a module of any test';
  if (isSettingsFile(file)) return 'has changed, and bears on them all';
  return isImported || isScript(file) || PROSE.test(file)
    ? undefined
    : 'has changed, and imports do not show what uses it';
}

/** Makes a function that says why the changes may reach a file, though they are not among its imports. */
function createDoubt(changes: GitChange[], visible: Set<string>) {
  const nameOf = (path: string): string => basename(stemOf(path));
  const deleted = new Set(
    changes.filter(({ kind, file }) => kind === 'deleted' && isScript(file)).map(({ file }) => nameOf(file)),
  );
  const mayHaveMoved = ({ specifier, file }: GraphNode['imports'][number]): boolean =>
    deleted.has(nameOf(file ?? specifier)) || (deleted.size > 0 && !!file && !specifier.startsWith('.'));
  return (file: string, { imports, isComplete }: GraphNode): string | undefined => {
    const uses = (pattern: RegExp): boolean => imports.some(({ specifier }) => pattern.test(specifier));
    if (!visible.has(file)) return 'is not in git, which cannot say whether it has changed';
    if (changes.length === 0) return undefined;
    if (!isComplete) return 'has imports that cannot be followed';
    if (imports.some(mayHaveMoved)) return 'may have imported a file that was deleted';
    if (uses(RUNS_PROGRAMS)) return 'may run a program that has changed';
    return uses(READS_FILES) ? 'may read a file that has changed' : undefined;
  };
}

export interface Question {
  tests: string[];
  /** The modules and configurations that tests depend on without importing them, each with those tests. */
  setUps: Map<string, string[]>;
  root: string;
  reference: string;
  /** Whether another runner's configuration names a file, as it does the target of an alias. */
  isConfigured(file: string): boolean;
  /** Whether a file that git does not track is one that a run writes. */
  isOwnOutput(file: string): boolean;
}

/** The tests to run, and why more than the imports call for. */
export function reachedByChanges(question: Question): { reached: Set<string>; changes: string[]; remark?: string } {
  const { tests, setUps, root, reference, isOwnOutput, isConfigured } = question;
  const { changes: listed, visible } = askGit(root, reference);
  const mocks = [...visible].filter((file) => MANUAL_MOCK.test(file));
  const graph = new ImportGraph([...tests, ...setUps.keys(), ...mocks], root);
  const isNoise = ({ file, kind }: GitChange): boolean =>
    kind !== 'edited' &&
    !graph.nodes.has(file) &&
    (isInNodeModules(`${relativePath(root, file)}/`) || isOwnOutput(file));
  const changes = listed.filter((change) => !isNoise(change));
  const changed = changes.map(({ file }) => file);
  const all = (file: string, reason: string) => ({
    reached: new Set(tests),
    changes: changed,
    remark: `all tests run, since ${relativePath(root, file)} ${reason}`,
  });
  for (const change of changes) {
    const reason = reasonForAll(change, graph.nodes.has(change.file));
    if (reason) return all(change.file, reason);
    if (!graph.nodes.has(change.file) && isConfigured(change.file))
      return all(change.file, 'has changed, and a configuration names it');
  }
  const certain = graph.reachedFrom(changed);
  const mock = mocks.find((file) => certain.has(file));
  if (mock) return all(mock, 'imports a file that has changed, and may stand in for a module of any test');
  const doubtOf = createDoubt(changes, visible);
  const doubts = new Map<string, string>();
  for (const [file, node] of graph.nodes) {
    const doubt = !certain.has(file) && doubtOf(file, node);
    if (doubt) doubts.set(file, doubt);
  }
  const reached = graph.reachedFrom([...certain, ...doubts.keys()]);
  for (const [setUp, prepared] of setUps) {
    if (!reached.has(setUp)) continue;
    if (prepared.length >= tests.length) return all(setUp, 'prepares them all, and a change may reach it');
    for (const test of prepared) for (const set of [reached, certain]) set.add(test);
  }
  const added = tests.filter((file) => reached.has(file) && !certain.has(file)).length;
  const [[file, reason] = []] = doubts;
  if (!file || added === 0) return { reached, changes: changed };
  const others = doubts.size > 1 ? `, and ${plural(doubts.size - 1, 'other file')} left a doubt` : '';
  return {
    reached,
    changes: changed,
    remark: `running ${plural(added, 'more test file')}, since ${relativePath(root, file)} ${reason}${others}`,
  };
}
