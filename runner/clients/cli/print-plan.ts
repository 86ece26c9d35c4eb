// `everycheck --plan`.

import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { RunPlan, Settings } from '../../api.js';
import { type PlannedFile, plannedFilesOf } from '../../protocol/plan.js';
import { plural } from '../../protocol/plural.js';
import { oneLine } from '../../reporters/terminal.js';
import { fileOutput, standardOutput } from '../output/streams.js';

function formatText(files: PlannedFile[]): string {
  const blocks = files.map(({ file, project, cwd, dialect, environment, reason }) => {
    const facts = [
      project !== null && `project ${project}`,
      `cwd ${cwd}`,
      `dialect ${dialect}`,
      `environment ${environment}`,
    ];
    return [file, `  ${facts.filter(Boolean).join(', ')}`, `  ${reason}`].map((line) => `${oneLine(line)}\n`).join('');
  });
  return `${blocks.join('')}${plural(files.length, 'file')} would run\n`;
}

const FORMATS: Record<string, (files: PlannedFile[]) => string> = {
  pretty: formatText,
  json: (files) => `${JSON.stringify({ files }, undefined, 2)}\n`,
};

/** Only reporters that were typed count: those in package.json are for the reports of tests. */
export function printPlan(plan: RunPlan, { flags, workingFolder }: Settings): number {
  for (const text of flags.reporter ?? ['pretty']) {
    const [name = '', file] = text.split(/=(.*)/s);
    const format = Object.hasOwn(FORMATS, name) && FORMATS[name];
    if (!format) throw new UsageError(`--plan is printed by the reporters pretty and json, and not by ${name}`);
    (file ? fileOutput(resolve(workingFolder, file)) : standardOutput()).write(format(plannedFilesOf(plan)));
  }
  return 0;
}
