// A package that runs from the root of its workspace was not asked to run there, so it may not write outside itself.
import { realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { currentScope } from '../../engine/current.js';
import { frameText, placeOf } from '../../engine/frames.js';
import { createFailure } from '../../protocol/failure.js';
import { guardWrites } from './mutation/write-guard.js';

const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** Fails the test, even if it catches the error. */
function refuse(path: string): string {
  const { run, attempt } = currentScope();
  const message = `This package runs from the root, so it may not write ${run.userCode.relative(path) || '.'} outside its own folder. Set "cwd" under "everycheck" in its package.json to "package" or "root".`;
  const frames = run.userCode.callerFrames();
  attempt.fail(createFailure('policy', message, { ...placeOf(frames), stack: frames.map(frameText) }));
  return message;
}

/** Refuses writes to the project outside `folder` and node_modules. Without a folder it refuses none. */
export function confineWrites(root: string, folder: string | undefined): void {
  if (!folder) return void guardWrites(undefined);
  const [project, own] = [realpathSync(root), realpathSync(folder)];
  const isAllowed = (path: string): boolean => isWithin(path, own) || isWithin(path, join(project, 'node_modules'));
  // Removing a folder above the project would remove the project.
  guardWrites({ allows: (path) => isAllowed(path) || !(isWithin(path, project) || isWithin(project, path)), refuse });
}
