import { eventually } from 'everycheck/test';
import { Project } from '../../../../test/support/project.js';
import { FakeWindow } from './fake-window.js';

export const soon = (checks) => eventually(checks, { timeout: 60_000 });

/** A window on a new project, which closes with the test. */
export function open(files, cleanup, options) {
  const project = new Project(files, { folder: 'shop' });
  const window = new FakeWindow([project], options);
  cleanup(window.close);
  return { project, window };
}
