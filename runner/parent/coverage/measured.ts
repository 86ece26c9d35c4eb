// Decides which files are measured.
import { loadCompiler } from '../../../compiler/lazy.js';
import { earlierMap } from '../../../compiler/project/earlier-map.js';
import { isInNodeModules, isScript, relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { setUpFilesOf } from '../config/set-up-files.js';
import type { Settings } from '../config/settings.js';
import { workingFolder } from '../config/working-folder.js';
import { createExclusion, matcherOf } from '../plan/exclusion.js';
import { textOf } from '../plan/mentions.js';

type Test = (file: string, isLoaded: boolean) => boolean;

const NOT_SOURCE = /(^|\/)(test|tests|__tests__)\/|\.(test|spec|bench|config|d)\.\w+$|(^|\/)\.|^\.\.\//;

/** Only a plugin or a transformer can make code of these. */
const COMPONENT = /\.(vue|svelte)$/;

function hasCode(file: string): boolean {
  try {
    return COMPONENT.test(file) || loadCompiler().hasCode(textOf(file), file);
  } catch {
    // It does not parse, and so has not been covered.
    return true;
  }
}

/** The files that a compiled file is reported as: those of its source map, if all are there. */
export function mappedSources(file: string): string[] {
  const sources = earlierMap(file, textOf(file))?.sources ?? [];
  return sources.every(isFile) ? sources : [];
}

/** Whether the patterns of one project, typed and stored, let a file in. */
function createChoice(settings: Settings): Test {
  const { flags, stored, root, imported } = settings;
  const isExcluded = [
    createExclusion(settings),
    matcherOf(flags['coverage-exclude'], workingFolder()),
    matcherOf(stored['coverage-exclude'], root),
  ];
  const wanted = settings['coverage-include'];
  const isIncluded = wanted?.length ? matcherOf(wanted, settings.folderOf('coverage-include')) : imported?.measures;
  return (file, isLoaded) => isIncluded?.(file, isLoaded) !== false && !isExcluded.some((matches) => matches(file));
}

export interface Scope {
  /** Whether the user's settings let a file be reported. */
  isChosen: Test;
  /** Whether a file's counts are taken: it is a source, and is chosen or compiled from what is. */
  isMeasured: Test;
}

/** `tests` are the names of the files that were run. */
export function scopeOf(settings: Settings, tests: Set<string>): Scope {
  const { root, workspace } = settings;
  const projects = workspace?.projects.map((project) => project.settings) ?? [];
  const setUps = new Set([settings, ...projects].flatMap(setUpFilesOf));
  const choices = new Map(projects.map((own) => [own, createChoice(own)]));
  // The root's dialect has no say about a package of another.
  const common = createChoice(
    workspace && !settings.imported?.projects ? { ...settings, imported: undefined } : settings,
  );
  const isChosen: Test = (file, isLoaded) => {
    const owner = workspace?.ownerOf(file);
    return common(file, isLoaded) && (!workspace || (!!owner && !!choices.get(owner.settings)?.(file, isLoaded)));
  };
  const isExcluded = createExclusion(settings);
  const isMeasured: Test = (file, isLoaded) => {
    const name = relativePath(root, file);
    const isSource = (isScript(file) || COMPONENT.test(file)) && !NOT_SOURCE.test(name) && !isInNodeModules(name);
    // A test may have removed a file that it wrote.
    if (!isSource || tests.has(name) || setUps.has(file) || !isFile(file)) return false;
    const hasChosenSource = (): boolean => mappedSources(file).some((source) => isChosen(source, isLoaded));
    return (isChosen(file, isLoaded) || (!isExcluded(file) && hasChosenSource())) && hasCode(file);
  };
  return { isChosen, isMeasured };
}
