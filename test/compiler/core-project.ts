import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Project, REPOSITORY } from '../support/project.js';

/** A project with a second copy of the library, under the name `everycheck-core`. */
export function withCore(files) {
  const exports = { '.': './src/index.js', './internal/explain': './src/explain.js' };
  const project = new Project({ 'node_modules/everycheck-core/package.json': { type: 'module', exports }, ...files });
  cpSync(join(REPOSITORY, 'dist/src'), project.path('node_modules/everycheck-core/src'), { recursive: true });
  return project;
}
