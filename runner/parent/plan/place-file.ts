// Decides which configuration loads a test file, and whose rules judge it. The answer depends on that file and on the
// configurations, and never on which other test files there are.

import { relativePath } from '../../../compiler/project/paths.js';
import type { DialectName } from '../../protocol/messages.js';
import type { RunnerName } from '../config/flags.js';
import { type ImportedRunner, importsLibrary, runnerImportedBy, runnerReachedBy } from './imported-runner.js';
import { RUNNERS } from './runners.js';
import type { Scripts } from './scripts.js';
import { isTypeTestName } from './typecheck-settings.js';
import { type Config, isConfigured, leavesOf, lineageOf, type Package, type Workspace } from './workspace.js';

export interface Candidate {
  file: string;
  /** A path or glob on the command line names it, so it runs even if no configuration takes it. */
  isNamed: boolean;
  /** The configurations whose runners would run it. */
  takers: Config[];
}

export interface Placement {
  package: Package;
  /** What loads it. Several projects may each run the file. Empty for our own settings alone. */
  configs: Config[];
  dialect: DialectName;
  reason: string;
}

/** A file that does not run, with the configuration that leaves it out. */
export interface Refusal {
  leftOutBy: Config;
  /** It is written for us, so leaving it out may be no more than keeping it from that runner. */
  isOurs?: true;
}

export interface PlacingContext {
  workspace: Workspace;
  scripts: Scripts;
  /** Reads a runner's defaults for a package that shows no sign of it. */
  addConfig(holder: Package, runner: RunnerName): Promise<Config>;
}

/** The configurations that have a say about a package's files: its own, or else the root's. */
function configsFor(member: Package, { root }: Workspace): Config[] {
  const own = member.configs.filter(({ evidence }) => evidence);
  return own.length > 0 ? own : root.configs.filter(({ evidence }) => evidence);
}

/** The takers that count, the main runner's first. A package's own configuration wins over the root's. */
function takersFor({ takers }: Candidate, member: Package, workspace: Workspace): Config[] {
  const inCharge = leavesOf(configsFor(member, workspace));
  const isFromElsewhere = ({ holder }: Config): boolean => holder !== member && holder !== workspace.root;
  return [...inCharge.filter((config) => takers.includes(config)), ...takers.filter(isFromElsewhere)];
}

function takenReason({ runner, evidence, imported, holder }: Config): string {
  const source = imported.sources[0] && relativePath(holder.home, imported.sources[0]);
  return `${runner} would run it, by ${evidence?.kind === 'configuration' || !source ? evidence?.text : source}`;
}

class Placer {
  private readonly member: Package;
  private readonly inCharge: Config[];
  private readonly takers: Config[];

  constructor(
    private readonly candidate: Candidate,
    private readonly context: PlacingContext,
  ) {
    this.member = context.workspace.packageOf(candidate.file);
    this.inCharge = configsFor(this.member, context.workspace);
    this.takers = takersFor(candidate, this.member, context.workspace);
  }

  private by(configs: Config[], dialect: DialectName, reason: string): Placement {
    return { package: this.member, configs, dialect, reason };
  }

  private takersOf(runner: DialectName | undefined): Config[] {
    return this.takers.filter((config) => config.runner === runner);
  }

  /** What loads a file that a configuration did not take: the first of its projects in this package, or itself. */
  private standInFor(config: Config): Config {
    return leavesOf([config]).find(({ listed }) => listed?.package === this.member) ?? config;
  }

  /** A file that needs no other runner. It still gets the aliases and set-up files of its own package's. */
  private placeOwn({ specifier, definesTests }: ImportedRunner): Placement | Refusal {
    const { file, isNamed } = this.candidate;
    const reason = `it imports ${specifier}`;
    const isPackages = (config: Config): boolean => (config.listed?.package ?? config.holder) === this.member;
    const mayLoad = (config: Config): boolean =>
      config.runner !== 'node-test' && (!definesTests || (isConfigured(config) && isPackages(config)));
    const takers = this.takersOf(this.takers.find(mayLoad)?.runner).filter(mayLoad);
    if (takers.length > 0) return this.by(takers, 'none', reason);
    const main = this.inCharge.find((config) => mayLoad(config) && !config.projects);
    if (main?.imported.ignores?.(file) && !isNamed) return { leftOutBy: main, isOurs: true };
    return this.by(main ? [main] : [], 'none', reason);
  }

  private async placeImporting(runner: RunnerName, specifier: string): Promise<Placement | Refusal> {
    const { file, isNamed } = this.candidate;
    const reason = `it imports ${specifier}`;
    if (this.takersOf(runner).length > 0) return this.by(this.takersOf(runner), runner, reason);
    const isFor = (config: Config): boolean => config.runner === runner;
    const known = this.inCharge.find(isFor);
    if (known && isConfigured(known) && !isNamed) return this.placeByTakers() ?? { leftOutBy: known };
    const ignoring =
      !isNamed && this.takers.length === 0 && this.inCharge.find(({ imported }) => imported.ignores?.(file));
    if (ignoring) return { leftOutBy: ignoring };
    if (known) return this.by([this.standInFor(known)], runner, reason);
    if (RUNNERS[runner].isBuiltIn || this.member.settings.dialect) return this.by([], runner, reason);
    const added = this.member.configs.find(isFor) ?? (await this.context.addConfig(this.member, runner));
    return this.by([this.standInFor(added)], runner, reason);
  }

  /** A file that imports no runner goes to the first that takes it and has globals for it. */
  private placeByTakers(): Placement | undefined {
    const first = this.takers.find(({ imported }) => !imported.needsImport) ?? this.takers[0];
    if (!first) return undefined;
    // A package that merely depends on a runner without globals may still hold programs with checks.
    const mayBeProgram = first.imported.needsImport && !isConfigured(first);
    if (mayBeProgram && importsLibrary(this.candidate.file, this.context.scripts))
      return this.by([], 'none', 'it imports everycheck');
    return this.by(this.takersOf(first.runner), first.runner, takenReason(lineageOf(first)[0] as Config));
  }

  private placeUntaken(): Placement | Refusal {
    const { file, isNamed } = this.candidate;
    const [main] = this.inCharge;
    const why = isNamed ? 'it was named' : 'it has the name of a test';
    if (!main && this.member.settings.globals) return this.by([], 'mocha', `${why}, and globals are on`);
    if (!main) return this.by([], 'none', `${why}, and imports no other runner`);
    // A package that merely depends on Mocha does not say where its tests are.
    const takesAny = !isConfigured(main) && RUNNERS[main.runner].isBuiltIn && !main.imported.ignores?.(file);
    if ((!isNamed || main.imported.operandsArePatterns) && !takesAny) return { leftOutBy: main };
    return this.by([this.standInFor(main)], main.runner, `${why}, in a package of ${main.runner}`);
  }

  async place(): Promise<Placement | Refusal> {
    const { file } = this.candidate;
    const { scripts } = this.context;
    const isOwnTypeTest =
      this.member.settings.typecheck && isTypeTestName(file) && !this.inCharge[0]?.imported.typecheck?.typeTests;
    if (isOwnTypeTest) return this.by([], 'none', 'types are checked');
    const usual =
      this.takers[0]?.runner ?? (this.inCharge.length === 0 && !this.member.settings.globals ? 'none' : undefined);
    // Helpers may import any runner, so they count only where no runner's globals could serve the file.
    const hasGlobals = this.takers.some(({ imported }) => !imported.needsImport);
    const direct = runnerImportedBy(file, scripts, usual);
    const runner = direct ?? (hasGlobals ? undefined : runnerReachedBy(file, scripts));
    if (runner?.dialect === 'none') return this.placeOwn(runner);
    if (runner && (runner.definesTests || runner.dialect !== 'node-test' || this.takers.length === 0))
      return this.placeImporting(runner.dialect, runner.specifier);
    return this.placeByTakers() ?? this.placeUntaken();
  }
}

export function placeFile(candidate: Candidate, context: PlacingContext): Promise<Placement | Refusal> {
  return new Placer(candidate, context).place();
}
