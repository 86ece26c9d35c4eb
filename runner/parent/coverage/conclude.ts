// The last step of a run or a merge: writes the reports of each scope, and holds them against the thresholds.
import { join } from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { isInside } from '../../dialects/common/coverage/file-rules.js';
import { storedMapOf } from '../../dialects/common/coverage/libraries.js';
import type { Summaries } from '../../dialects/common/coverage/limits.js';
import type { Coverage, Limits } from '../../protocol/coverage.js';
import type { FileResult } from '../../protocol/events.js';
import type { Gathering } from './gathering.js';
import type { CoverageInput, CoverageResult } from './input.js';
import { ownMapOf } from './own.js';
import { OWN_SCOPE, type Scope } from './scopes.js';
import type { Threshold } from './thresholds.js';
import { writeReports } from './write.js';

export interface Outcome {
  files: FileResult[];
  /** A test has failed. */
  hasFailed: boolean;
}

const summariesOf = (map: CoverageMap): Summaries =>
  new Map(map.files().map((file) => [file, map.fileCoverageFor(file).toSummary()]));

function totalsOf(map: CoverageMap): Coverage['totals'] {
  const summary = map.getCoverageSummary();
  const of = (measure: keyof Limits) => ({ covered: summary[measure].covered, total: summary[measure].total });
  return { statements: of('statements'), branches: of('branches'), functions: of('functions'), lines: of('lines') };
}

export async function conclude(
  coverage: Coverage,
  { input, scopes, thresholds }: { input: CoverageInput; scopes: Scope[]; thresholds: Threshold[] },
  { files, hasFailed }: Outcome,
  gathering: Gathering,
): Promise<CoverageResult> {
  const root = input.root.home;
  const ids = coverage.scopes ?? [OWN_SCOPE];
  const imported = scopes.filter(({ settings, id }) => settings && ids.includes(id));
  const tables: string[] = [];
  const summaries = new Map<Scope, Summaries>();
  for (const scope of imported) {
    const { settings, owner, id } = scope;
    const map = storedMapOf(
      coverage.files.filter((file) => file.scope === id),
      root,
    );
    if (settings?.dialect === 'vitest' && hasFailed && !settings.reportOnFailure) {
      summaries.set(scope, new Map());
      gathering.notes.push(
        'Coverage is not reported, since a test failed. Vitest\'s "coverage.reportOnFailure" changes that.',
      );
    } else if (settings) {
      summaries.set(scope, summariesOf(map));
      const table = writeReports(map, settings, input, gathering);
      tables.push(table && owner !== input.root ? `${owner.name}:\n${table}` : table);
    }
    await gathering.pause();
  }

  const own = await ownMapOf(coverage, root, gathering);
  const whole = imported.length > 0 ? storedMapOf(coverage.files, root) : own;
  if (whole !== own) whole.merge(own);
  const isTaken = imported.some(({ settings }) => settings?.folder === join(root, 'coverage'));
  const folder = isTaken ? join(root, 'coverage', OWN_SCOPE) : join(root, 'coverage');
  if (ids.includes(OWN_SCOPE) && (imported.length === 0 || own.files().length > 0))
    tables.push(writeReports(own, { root, folder, reporters: [['text', {}]] }, input, gathering));
  // A workspace has one report of all its packages, unless the root's own runner makes it.
  if (ids.includes(OWN_SCOPE) || !imported.some(({ owner }) => owner === input.root))
    writeReports(
      whole,
      {
        root,
        folder,
        reporters: [
          ['html', {}],
          ['lcovonly', { projectRoot: root }],
        ],
      },
      input,
      gathering,
    );

  const lost = files.flatMap(({ file, unmeasured }) => (unmeasured ? file : [])).sort();
  if (lost.length > 0) gathering.notes.push(`Not measured, since a worker was lost while they ran: ${lost.join(', ')}`);
  const all = thresholds.length > 0 ? summariesOf(whole) : new Map();
  // The shards of an earlier release have measured all files by our own rules.
  const within = ({ owner }: Scope): Summaries => new Map([...all].filter(([file]) => isInside(owner.home, file)));
  const missed = thresholds.flatMap(({ name, scope, judge }) =>
    judge(scope ? (summaries.get(scope) ?? within(scope)) : all).map((message) => ({ name, message })),
  );
  const notes = [...new Set(gathering.notes)].map((note) => `${note}\n`).join('');
  if (imported.length > 0) coverage.totals = totalsOf(whole);
  const text = [...tables, notes].flatMap((part) => (part ? `${part}\n` : [])).join('');
  const counts = Object.fromEntries(whole.files().map((file) => [file, whole.fileCoverageFor(file).data]));
  return { coverage, missed, text, files: counts };
}

/** The result of a step that has thrown. */
export function failed(error: unknown): CoverageResult {
  return { text: '', missed: [], error: `Coverage could not be reported: ${(error as Error).message}` };
}
