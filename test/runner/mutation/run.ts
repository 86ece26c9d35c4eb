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

/**
 * Runs `mutate` with the JSON reporter. `find` gives the one mutant whose line has some text, in files that start with
 * `prefix`. The variable NOTES names the folder above the project, where tests can keep what no copy would.
 */
export async function mutate(project, args = []) {
  const options = { env: { NOTES: project.path('..') } };
  const { stdout, stderr, status } = await project.run(['mutate', ...args, '--reporter', 'json'], options);
  if (stdout === '') throw new Error(`No report, and exit status ${status}: ${stderr}`);
  const report = JSON.parse(stdout);
  const mutants = mutantsOf(report);
  const find = (text, prefix = '') => {
    const found = mutants.filter(({ file, line }) => file.startsWith(prefix) && line.includes(text));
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

/** A function that does harm in its one mutant, which turns `false` into `true`. */
const harmful = (name, harm) => `export function ${name}(isOn = false) // Stryker disable next-line all
  { if (isOn) { ${harm} } }`;
export const sourceOf = (harms) =>
  Object.entries(harms)
    .map(([name, harm]) => harmful(name, harm))
    .join('\n');
export const testsOf = (harms) =>
  `import * as code from './code.js';${Object.keys(harms)
    .map((name) => `test('${name}', () => code.${name}());`)
    .join('\n')}`;
