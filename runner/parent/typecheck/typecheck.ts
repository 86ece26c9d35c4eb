// The type checks of one run. They go on beside the workers, and their errors are then laid over the tests' results.

import { resolve } from 'node:path';
import { isTypeScript, relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { TestResult } from '../../protocol/events.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Plan, PlanEntry, Profile } from '../../protocol/plan.js';
import type { TypecheckSettings } from '../../protocol/typecheck.js';
import { runFailure } from '../results/report.js';
import type { FileOutcome } from '../results/tally.js';
import { type CheckOptions, checkFiles, checkProjects } from './projects.js';
import { type Diagnostic, TscError, type TscResult } from './tsc.js';
import { hasSyntaxError, outlineOf, testsAround, typeTestsOf } from './type-tests.js';

/** One check, which several profiles may share. */
interface Check {
  settings: TypecheckSettings;
  profiles: Set<number>;
  result?: TscResult | undefined;
}

const LEFT_OUT = 'Its types were not checked, since no tsconfig.json includes it.';

/** `tsc` looks at no type while any file has a syntax error. Their codes are below 2000, as are some others. */
const hidesOthers = ({ code, place }: Diagnostic): boolean => code < 2000 && !!place && hasSyntaxError(place.file);

function fail(test: TestResult, failure: Failure): void {
  Object.assign(test, { status: 'failed', failures: [...test.failures, failure], skipReason: undefined });
}

/** The entry for a file as a whole, which is added if the file has none. */
function fileEntryOf({ file: { file, project }, tests }: FileOutcome): TestResult {
  const known = tests.find(({ name }) => name === file);
  if (known) return known;
  const origin = { file, ...(project !== undefined && { project }) };
  return tests[
    tests.push({ ...origin, name: file, status: 'passed', durationMs: 0, failures: [], warnings: [] }) - 1
  ] as TestResult;
}

function emptyOutcome(file: string, project: string | null): FileOutcome {
  return {
    file: { file, ...(project !== null && { project }), durationMs: 0, passedChecks: 0, warnings: [] },
    tests: [],
  };
}

export class Typecheck {
  private readonly checks: Check[];
  private readonly failures: Failure[] = [];
  /** By test file, the project's files that it has loaded. */
  private readonly loaded = new Map<string, Set<string>>();
  private done: Promise<void> = Promise.resolve();

  constructor(
    private readonly plan: Plan,
    private readonly options: CheckOptions,
  ) {
    const checked = [...plan.profiles.entries()].filter(([, { typecheck }]) => typecheck);
    this.checks = [...groupBy(checked, ([, { typecheck }]) => JSON.stringify(typecheck)).values()].map((same) => ({
      settings: same[0]?.[1].typecheck as TypecheckSettings,
      profiles: new Set(same.map(([index]) => index)),
    }));
  }

  private pathOf({ file }: { file: string }): string {
    return resolve(this.plan.root, file);
  }

  private async run(check: Check, omitted: string[] = []): Promise<void> {
    const { settings, profiles } = check;
    const { rules } = settings;
    try {
      check.result = undefined;
      if (rules.kind !== 'loaded-files') check.result = await checkProjects(settings, this.options);
      else {
        const tests = this.plan.allFiles
          .filter(({ profile }) => profiles.has(profile))
          .map((entry) => this.pathOf(entry));
        const setUps = [...profiles].flatMap((index) => this.plan.profiles[index]?.options.imports ?? []);
        const compiled = new Set(rules.files);
        check.result = await checkFiles(
          settings,
          [...tests, ...setUps].filter((file) => compiled.has(file) && isTypeScript(file)),
          omitted,
          this.options,
        );
      }
    } catch (error) {
      if (!(error instanceof TscError || error instanceof UsageError)) throw error;
      if (!this.options.signal.aborted)
        this.failures.push(createFailure('policy', `Types could not be checked: ${error.message}`));
    }
  }

  /** One after another, since the workers need the cores too. */
  start(): void {
    for (const check of this.checks) this.done = this.done.then(() => this.run(check));
    this.done.catch(() => undefined);
  }

  /** Whether there are errors that count only for the tests which load their files. Only running those tests shows that. */
  async needsLoadedFiles(): Promise<boolean> {
    const checks = this.checks.filter(({ settings }) => settings.rules.kind === 'loaded-files');
    if (checks.length > 0) await this.done;
    return checks.some(({ result }) => result?.diagnostics.length);
  }

  noteLoaded(tests: string[], file: string): void {
    for (const test of tests) this.loaded.set(test, (this.loaded.get(test) ?? new Set([test])).add(file));
  }

  private failureOf({ place, code, message }: Diagnostic): Failure {
    const [headline, ...rest] = message.split('\n');
    const where = place && { ...place, file: relativePath(this.plan.root, place.file) };
    return createFailure('type', `TS${code}: ${headline}`, { ...where, detail: rest.join('\n') || null });
  }

  /** Errors in the options stop `tsc` before it has looked at any type. */
  private noteGeneralErrors(diagnostics: Diagnostic[]): void {
    const general = diagnostics.filter(({ place }) => !place || place.file.endsWith('.json'));
    this.failures.push(...general.map((diagnostic) => this.failureOf(diagnostic)));
  }

  /** As under ts-jest, a test file fails as a whole if it loads a file with an error. */
  private async applyToLoaded(check: Check, outcomes: FileOutcome[]): Promise<void> {
    const { rules } = check.settings;
    if (rules.kind !== 'loaded-files') return;
    const loadedBy = ({ file }: FileOutcome): Set<string> =>
      this.loaded.get(this.pathOf(file)) ?? new Set([this.pathOf(file)]);
    const isUnloaded = ({ place }: Diagnostic): boolean =>
      !!place && !outcomes.some((outcome) => loadedBy(outcome).has(place.file));
    const obstacles = check.result?.diagnostics.filter((found) => isUnloaded(found) && hidesOthers(found)) ?? [];
    if (obstacles.length > 0)
      await this.run(
        check,
        obstacles.map(({ place }) => place?.file as string),
      );
    const diagnostics = (check.result?.diagnostics ?? []).filter(({ code }) => !rules.ignoreCodes.includes(code));
    if (!rules.warnsOnly) this.noteGeneralErrors(diagnostics);
    const compiled = new Set(rules.files);
    for (const outcome of outcomes) {
      const own = diagnostics.filter(
        ({ place }) => place && compiled.has(place.file) && loadedBy(outcome).has(place.file),
      );
      const failures = own.map((diagnostic) => this.failureOf(diagnostic));
      if (rules.warnsOnly)
        outcome.file.warnings.push(...failures.map((failure): Failure => ({ ...failure, severity: 'warning' })));
      else if (failures.length > 0) {
        outcome.tests = [];
        for (const failure of failures) fail(fileEntryOf(outcome), failure);
      }
    }
  }

  /** Adds a file's type tests to its outcome, and lays its errors over the tests that they can fail. */
  private applyToFile(entry: PlanEntry, outcome: FileOutcome, { settings: { rules }, result }: Check): void {
    const path = this.pathOf(entry);
    const diagnostics = result?.diagnostics.filter(({ place }) => place?.file === path) ?? [];
    const calls = entry.typecheck || diagnostics.length > 0 ? (outlineOf(path) ?? []) : [];
    const { options } = this.plan.profiles[entry.profile] as Profile;
    const { all, chosen } = entry.typecheck ? typeTestsOf(entry, calls, options) : { all: [], chosen: [] };
    const isChecked = !!result?.files.includes(path);
    // Vitest passes the tests of a file that `tsc` has left out (typecheck/typechecker.ts).
    const passesUnchecked = !!result && rules.kind === 'type-tests';
    if (entry.typecheck && !options.list && !isChecked && !passesUnchecked) {
      if (!this.options.signal.aborted)
        fail(
          fileEntryOf(outcome),
          createFailure('policy', result ? LEFT_OUT : 'Its types were not checked.', { file: entry.file }),
        );
      return;
    }
    if (result && !isChecked && (entry.typecheck || (rules.kind === 'own' && isTypeScript(path))))
      outcome.file.warnings.push(createFailure('policy', LEFT_OUT, { file: entry.file, severity: 'warning' }));
    const targets = entry.typecheck ? all : rules.kind === 'own' ? [...outcome.tests] : [];
    outcome.tests.push(...chosen);
    // Like a program, a type test file with no tests is itself the one test. Vitest counts none for it.
    if (entry.typecheck === 'only' && all.length === 0 && rules.kind === 'own') fileEntryOf(outcome);
    const isIgnored = !entry.typecheck && rules.kind === 'type-tests' && rules.ignoresSourceErrors;
    for (const diagnostic of isIgnored ? diagnostics.filter(hidesOthers) : diagnostics) {
      const around = testsAround(diagnostic.place as NonNullable<Diagnostic['place']>, calls, targets);
      const counted = around.filter(({ status }) => !entry.typecheck || status !== 'skipped');
      for (const test of around.length > 0 ? counted : [fileEntryOf(outcome)]) fail(test, this.failureOf(diagnostic));
    }
  }

  /** An outcome for each other file that has errors. Of several shards, the first reports them. */
  private sourceOutcomes(): FileOutcome[] {
    const { files, shardedFiles = files.map(({ file }) => file), shard, root } = this.plan;
    const tests = new Set(shardedFiles.map((file) => this.pathOf({ file })));
    const diagnostics = this.checks.flatMap(({ settings: { rules }, result }) => {
      if (rules.kind === 'loaded-files' || !result) return [];
      this.noteGeneralErrors(result.diagnostics);
      return rules.kind === 'type-tests' && rules.ignoresSourceErrors
        ? result.diagnostics.filter(hidesOthers)
        : result.diagnostics;
    });
    const elsewhere = diagnostics.filter(
      ({ place }) => place && !tests.has(place.file) && !place.file.endsWith('.json'),
    );
    const distinct = new Map(elsewhere.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic]));
    return [
      ...groupBy(shard && shard.index > 1 ? [] : [...distinct.values()], ({ place }) => place?.file as string),
    ].map(([file, own]) => {
      const outcome = emptyOutcome(relativePath(root, file), null);
      for (const diagnostic of own) fail(fileEntryOf(outcome), this.failureOf(diagnostic));
      return outcome;
    });
  }

  /** Waits for the checks, and changes the outcomes by them. Returns the outcomes of the files that did not run. */
  async finish(outcomes: FileOutcome[]): Promise<FileOutcome[]> {
    await this.done;
    const ran = new Map(outcomes.map((outcome) => [`${outcome.file.file}\0${outcome.file.project ?? null}`, outcome]));
    const added: FileOutcome[] = [];
    for (const check of this.checks) {
      const pairs = this.plan.files
        .filter(({ profile }) => check.profiles.has(profile))
        .flatMap((entry) => {
          if (entry.typecheck === 'only') added.push(emptyOutcome(entry.file, entry.project));
          const outcome = entry.typecheck === 'only' ? added.at(-1) : ran.get(`${entry.file}\0${entry.project}`);
          return outcome ? { entry, outcome } : [];
        });
      if (check.settings.rules.kind === 'loaded-files')
        await this.applyToLoaded(
          check,
          pairs.map(({ outcome }) => outcome),
        );
      else for (const { entry, outcome } of pairs) this.applyToFile(entry, outcome, check);
    }
    const sources = this.sourceOutcomes();
    return [...added, ...sources, ...(this.failures.length > 0 ? [runFailure('--typecheck', ...this.failures)] : [])];
  }
}
