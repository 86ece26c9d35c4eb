// The coverage of a run: what its workers are to measure, and then the reports.
import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Coverage, CoverageTask } from '../../protocol/coverage.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Assignment } from '../../protocol/messages.js';
import { conclude, failed, type Outcome } from './conclude.js';
import { CountsFolder } from './counts-folder.js';
import { Gathering } from './gathering.js';
import { findUnloaded, gatherImported } from './imported.js';
import type { CoverageInput, CoverageResult } from './input.js';
import { KeptCounts } from './kept-counts.js';
import { gatherOwn } from './own.js';
import { OWN_SCOPE, projectNamed, type Scope, scopesOf, settingsFor } from './scopes.js';
import { minimumOf, thresholdsOf } from './thresholds.js';

/** Few enough to share out among the workers. */
const FILES_PER_ASSIGNMENT = 50;

export class CoverageRun {
  private readonly scopes: Scope[];
  private readonly folder: CountsFolder;
  /** For `--incremental`. */
  readonly kept: KeptCounts;

  constructor(private readonly input: CoverageInput) {
    this.scopes = scopesOf(input);
    for (const [, { settings }] of this.imported)
      if (settings?.dialect === 'vitest' && settings.refusal) throw new UsageError(settings.refusal);
    this.folder = new CountsFolder();
    this.kept = new KeptCounts(this.folder, input.root.home, (project) => this.taskOf(project));
  }

  /** The scopes of this run that have another runner's rules, with their indexes. */
  private get imported(): [number, Scope][] {
    return [...this.scopes.entries()].filter(([, { settings, members }]) => settings && members.length > 0);
  }

  /** For the `RunOptions` of a project. */
  taskOf(name?: string): CoverageTask {
    const member = projectNamed(this.input, name);
    const [index, scope] = this.imported.find(([, { members }]) => members.includes(member)) ?? [];
    if (!index || !scope) return { folder: this.folder.path, scope: 0, setUpFiles: [] };
    const setUpFiles = [...new Set([...scope.owner.setUpFiles, ...member.setUpFiles])];
    return { folder: this.folder.path, scope: index, settings: settingsFor(scope, member), setUpFiles };
  }

  /** What the workers are to do after the tests: compile the files that count, and that no test has loaded. */
  unloaded(): Assignment[] {
    return this.imported.flatMap(([index, scope]) => {
      const found = findUnloaded(this.input, scope, this.folder.countsOf(index));
      return [...groupBy(found.keys(), (file) => found.get(file))].flatMap(([member, files]) => {
        // This test file is not loaded. It tells the worker which settings and environment to compile for.
        const own = this.input.tests.filter((test) => projectNamed(this.input, test.project) === member);
        const { file = '', project } = own.find(({ dialect }) => dialect === scope.settings?.dialect) ?? own[0] ?? {};
        const assignments: Assignment[] = [];
        while (files.length > 0) assignments.push({ file, project, unloaded: files.splice(0, FILES_PER_ASSIGNMENT) });
        return assignments;
      });
    });
  }

  private async gather(gathering: Gathering): Promise<Coverage> {
    const { input, folder, imported } = this;
    const own = this.scopes[0] as Scope;
    const hasOwn = own.members.length > 0 || imported.length === 0;
    const coverage: Coverage = hasOwn ? await gatherOwn(folder, input, own, gathering) : { files: [], hidden: [] };
    for (const [index, scope] of imported) {
      // Figures without these files would be too high.
      const [lost] = findUnloaded(input, scope, folder.countsOf(index)).keys();
      if (lost)
        throw new Error(`a worker was lost while it compiled ${relativePath(input.root.home, lost)} or a file near it`);
      if (scope.settings?.dialect === 'vitest') gathering.notes.push(...scope.settings.notes);
      coverage.files = [...coverage.files, ...(await gatherImported(folder, input, [index, scope], gathering))];
    }
    if (imported.length > 0) coverage.scopes = [...(hasOwn ? [OWN_SCOPE] : []), ...imported.map(([, { id }]) => id)];
    return coverage;
  }

  /** Writes the reports. Gives an empty result if the signal aborts it. Another run may follow. */
  async report({ signal, ...outcome }: Outcome & { signal?: AbortSignal | undefined }): Promise<CoverageResult> {
    const { input, scopes } = this;
    const { min } = input.root;
    const gathering = new Gathering(signal);
    const asked = thresholdsOf(input, scopes).filter(({ isEmpty }) => !isEmpty);
    const all = [...(min === undefined ? [] : [minimumOf('--coverage-min', min)]), ...asked];
    try {
      const coverage = await this.gather(gathering);
      if (input.isShard) {
        if (all.length > 0) gathering.notes.push('Coverage is left for "everycheck merge" to judge.');
        Object.assign(coverage, {
          min,
          thresholds: asked.length > 0 ? { names: asked.map(({ name }) => name) } : undefined,
        });
      }
      return await conclude(coverage, { input, scopes, thresholds: input.isShard ? [] : all }, outcome, gathering);
    } catch (error) {
      return signal?.aborted ? { text: '', missed: [] } : failed(error);
    } finally {
      this.discard();
    }
  }

  /** Forgets the counts of a run that is not reported. */
  discard(): void {
    this.folder.clear();
  }

  close(): void {
    this.folder.remove();
  }
}
