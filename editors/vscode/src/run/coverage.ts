// Istanbul's counts as VS Code's coverage.
import * as vscode from 'vscode';
import type { CoveredRange, FileCounts } from '../../../../runner/protocol/coverage.js';

const END_OF_LINE = 2 ** 30;

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

function rangeOf({ start, end }: CoveredRange): vscode.Range {
  const lineOf = ({ line }: CoveredRange['start']): number => Math.max(0, line - 1);
  return new vscode.Range(
    lineOf(start),
    Math.max(0, start.column ?? 0),
    lineOf(end),
    Math.max(0, end.column ?? END_OF_LINE),
  );
}

function statementsOf({ statementMap, s, branchMap, b }: FileCounts): vscode.StatementCoverage[] {
  const places = Object.entries(statementMap).map(([key, place]) => ({ count: s[key] ?? 0, range: rangeOf(place) }));
  places.sort((left, right) => left.range.start.compareTo(right.range.start));
  const statements = places.map(({ count, range }) => new vscode.StatementCoverage(count, range, []));
  for (const [key, { loc, locations }] of Object.entries(branchMap)) {
    // VS Code wants each branch within a statement.
    const { start } = rangeOf(loc);
    const owner =
      statements[
        Math.max(
          0,
          places.findLastIndex(({ range }) => range.start.compareTo(start) <= 0),
        )
      ];
    for (const [index, place] of locations.entries()) {
      // An `else` that is not written has no place.
      const branch = new vscode.BranchCoverage(b[key]?.[index] ?? 0, place.start.line ? rangeOf(place) : undefined);
      owner?.branches.push(branch);
    }
  }
  return statements;
}

export function fileCoverage(uri: vscode.Uri, counts: FileCounts): vscode.FileCoverage {
  const functions = Object.entries(counts.fnMap).map(
    ([key, { name, loc }]) => new vscode.DeclarationCoverage(name, counts.f[key] ?? 0, rangeOf(loc)),
  );
  const all = [...statementsOf(counts), ...functions];
  const coverage = vscode.FileCoverage.fromDetails(uri, all);
  details.set(coverage, all);
  return coverage;
}

export async function loadDetailedCoverage(
  _: vscode.TestRun,
  file: vscode.FileCoverage,
): Promise<vscode.FileCoverageDetail[]> {
  return details.get(file) ?? [];
}
