import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';

/** The mutants of a report. `line` is the first line of each, with the fault written in. */
export function mutantsOf({ files }) {
  return Object.entries(files).flatMap(([file, { source, mutants }]) => {
    const lines = source.split('\n');
    return mutants.map((mutant) => {
      const { start, end } = mutant.location;
      const [before, after] = [
        lines[start.line - 1].slice(0, start.column - 1),
        lines[end.line - 1].slice(end.column - 1),
      ];
      return { ...mutant, file, line: (before + mutant.replacement + after).trim() };
    });
  });
}

/** Runs `mutate` with the JSON reporter. `find` gives the one mutant whose line has some text. */
export async function mutate(project, args = [], options = {}) {
  const { stdout, stderr, status } = await project.run(['mutate', ...args, '--reporter', 'json'], options);
  if (stdout === '') throw new Error(`No report, and exit status ${status}: ${stderr}`);
  const report = JSON.parse(stdout);
  const mutants = mutantsOf(report);
  const find = (text) => {
    const found = mutants.filter(({ line }) => line.includes(text));
    if (found.length !== 1) throw new Error(`${found.length} mutants have ${text}`);
    return found[0];
  };
  return { report, mutants, find, status, stderr };
}

/** All that is in a folder, with each entry's mode and time. Links are not followed. */
export function contentsOf(path) {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return readlinkSync(path);
  if (stats.isFile()) return `${stats.mode} ${stats.mtimeMs} ${readFileSync(path, 'latin1')}`;
  return [stats.mode, Object.fromEntries(readdirSync(path).map((name) => [name, contentsOf(join(path, name))]))];
}
