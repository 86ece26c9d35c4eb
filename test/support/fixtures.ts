import { rmSync } from 'node:fs';
import { test as plainTest } from 'everycheck/test';
import { Project } from './project.js';

/** A `test` whose `createProject` makes temporary projects, which are removed when that test ends. */
export const test = plainTest.extend({
  // biome-ignore lint/correctness/noEmptyPattern: a fixture names the others that it needs, and this needs none
  createProject: async ({}, use) => {
    const projects = [];
    await use((files, options) => {
      projects.push(new Project(files, options));
      return projects.at(-1);
    });
    for (const { root } of projects) rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  },
});
