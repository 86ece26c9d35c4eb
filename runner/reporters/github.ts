import { resolve } from 'node:path';
import { relativePath } from '../../compiler/project/paths.js';
import type { Report } from '../protocol/events.js';
import type { Failure } from '../protocol/failure.js';
import { groupBySite, PLAIN, siteLines } from './failure-text.js';
import { summaryLines } from './summary.js';
import { inProject, printable } from './terminal.js';
import { withThresholdEntries } from './thresholds.js';

function escapeText(text: string, special: RegExp): string {
  return printable(text).replace(
    special,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
}

/** One workflow command that annotates a place. */
export function annotation(
  severity: Failure['severity'],
  { file, line, column, title }: Pick<Failure, 'line' | 'column'> & { file: string; title: string },
  lines: string[],
  root: string,
): string {
  // GitHub counts paths from the top of the repository, which a project in a workspace is not.
  const workspace = process.env.GITHUB_WORKSPACE;
  const top = workspace && !relativePath(workspace, root).startsWith('..') ? workspace : root;
  const properties = Object.entries({ file: relativePath(top, resolve(root, file)), line, col: column, title })
    .filter(([, value]) => value !== null)
    .map(([key, value]) => `${key}=${escapeText(String(value), /[%\n:,]/g)}`);
  return `::${severity} ${properties.join(',')}::${escapeText(lines.join('\n'), /[%\n]/g)}`;
}

/** Workflow commands that make GitHub Actions annotate each failure and warning. */
export function formatGithub(report: Report, { root }: { root: string }): string {
  const annotate = (failures: Failure[], title: string, ownFile: string): string[] =>
    groupBySite(failures).map((site) => {
      const { severity, file, line, column } = site[0] as Failure;
      return annotation(severity, { file: file ?? ownFile, line, column, title }, siteLines(site, PLAIN), root);
    });
  const lines = [
    ...withThresholdEntries(report).tests.flatMap(({ failures, warnings, name, file, project }) =>
      annotate([...failures, ...warnings], inProject(name, project), file),
    ),
    ...report.tests.flatMap(({ flaky, earlierFailures = [], name, file, project }) =>
      annotate(
        flaky ? earlierFailures.map((failure) => ({ ...failure, severity: 'warning' })) : [],
        `Flaky: ${inProject(name, project)}`,
        file,
      ),
    ),
    ...report.files.flatMap(({ warnings, file, project }) => annotate(warnings, inProject(file, project), file)),
    ...summaryLines(report, PLAIN),
  ];
  return `${lines.join('\n')}\n`;
}
