// Projects written for Jest. The verdicts that these tests expect are those of Jest itself on the same files.
import { Project } from '../../support/project.js';

export function jestProject(files, { version = 30, manifest = {}, links = [], folder = 'project', ...jest } = {}) {
  const own = { devDependencies: { jest: `^${version}.0.0` }, ...(Object.keys(jest).length > 0 && { jest }) };
  return new Project({ 'package.json': { ...own, ...manifest }, ...files }, { links, folder });
}

const intendedBy = (name) => (/\bfails\b/.test(name) ? 'failed' : /\bskipped\b/.test(name) ? 'skipped' : 'passed');

/** The tests whose verdict is not the one in their name: "fails", "skipped", or else a pass. */
export function surprises({ tests }) {
  return tests
    .filter(({ name, status }) => status !== intendedBy(name))
    .map(({ name, status, failures }) => `${name}: ${status} ${failures[0]?.message ?? ''}`);
}
