// Decides which files our own coverage measures.
import { loadCompiler } from '../../../compiler/lazy.js';
import { earlierMap } from '../../../compiler/project/earlier-map.js';
import { isInNodeModules, isScript, relativePath } from '../../../compiler/project/paths.js';
import { isFile, readText } from '../../../compiler/project/read-text.js';
import type { CoverageInput, CoverageProject } from './input.js';
import { anyOf, createOwnerOf } from './scopes.js';

type Test = (file: string) => boolean;

const NOT_SOURCE = /(^|\/)(test|tests|__tests__)\/|\.(test|spec|bench|config|d)\.\w+$|(^|\/)\.|^\.\.\//;

/** Only a plugin or a transformer can make code of these. */
const COMPONENT = /\.(vue|svelte)$/;

function hasCode(file: string): boolean {
  try {
    return COMPONENT.test(file) || loadCompiler().hasCode(readText(file), file);
  } catch {
    // It does not parse, and so has not been covered.
    return true;
  }
}

/** The files that a compiled file is reported as: those of its source map, if all are there. */
export function mappedSources(file: string, text = readText(file)): string[] {
  const sources = earlierMap(file, text)?.sources ?? [];
  return sources.every(isFile) ? sources : [];
}

/** Whether our flags, as one project has them, let a file in. */
function createChoice({ exclude, coverageExclude, coverageInclude }: CoverageProject): Test {
  const isExcluded = anyOf([...exclude, ...coverageExclude]);
  const isIncluded = coverageInclude?.patterns.length ? anyOf([coverageInclude]) : () => true;
  return (file) => isIncluded(file) && !isExcluded(file);
}

export interface OwnRules {
  /** Whether the user's settings let a file be reported. */
  isChosen: Test;
  /** Whether a file's counts are taken: it is a source, and is chosen or compiled from what is. */
  isMeasured: Test;
}

export function ownRulesOf(input: CoverageInput, members: CoverageProject[]): OwnRules {
  const { root, projects, tests } = input;
  const notSources = new Set([
    ...[root, ...projects].flatMap(({ setUpFiles }) => setUpFiles),
    ...tests.map(({ file }) => file),
  ]);
  const choices = new Map(members.map((member) => [member, createChoice(member)]));
  const ownerOf = createOwnerOf(input);
  const isChosenByRoot = createChoice(root);
  const isChosen: Test = (file) => isChosenByRoot(file) && !!choices.get(ownerOf(file))?.(file);
  const isExcluded = anyOf(root.exclude);
  const isMeasured: Test = (file) => {
    const name = relativePath(root.home, file);
    const isSource = (isScript(file) || COMPONENT.test(file)) && !NOT_SOURCE.test(name) && !isInNodeModules(name);
    // A test may have removed a file that it wrote.
    if (!isSource || notSources.has(file) || !isFile(file)) return false;
    return (isChosen(file) || (!isExcluded(file) && mappedSources(file).some(isChosen))) && hasCode(file);
  };
  return { isChosen, isMeasured };
}
