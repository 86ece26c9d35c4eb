// Which files, having failed in their package's folder, get a second chance from the root.
import { relativePath } from '../../../../compiler/project/paths.js';
import { importsOf } from '../../config/set-up-files.js';
import type { Settings } from '../../config/settings.js';
import { workingFolder } from '../../config/working-folder.js';
import { Clues } from './clues.js';
import type { Member } from './division.js';
import { needsNoDialect } from './rooted.js';

/** The rule for one project. `say` tells the user. */
export function retreatsOf(
  { home, folder, kind, settings }: Member,
  { root, globals, update }: Settings,
  say: (text: string) => unknown,
): Member['retreatFor'] {
  // With `update`, the first run has already rewritten snapshots.
  if (folder === undefined || home === root || update) return undefined;
  const clues = new Clues(home, root);
  return (file, failed) => {
    // Another runner, started in the package, would have failed it too.
    const mayBeForRoot = kind === 'configured' || !settings.imported || globals || needsNoDialect(file);
    if (!mayBeForRoot || !clues.pointToRoot([file, ...importsOf(settings)], failed)) return undefined;
    const note = `${relativePath(root, file)} fails in its own folder, so it was run from the root`;
    return { folder: workingFolder(), onTaken: () => void say(note) };
  };
}
