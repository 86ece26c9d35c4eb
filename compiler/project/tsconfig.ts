// Which project a file belongs to, and what that says of it.
import { dirname, resolve, sep } from 'node:path';
import { createNearest } from './nearest.js';
import { ConfigurationError } from './read-json.js';
import { isFile } from './read-text.js';
import { bestMatch } from './star-pattern.js';
import { createMembership } from './tsconfig-files.js';
import { merge, readTsconfig, type Tsconfig } from './tsconfig-reader.js';

export type { CompilerOptions, Tsconfig } from './tsconfig-reader.js';

const NO_PROJECT: Tsconfig = { compilerOptions: {} };

/** The projects in or below a folder that one refers to. Each comes after those it refers to, which own their files. */
function referencedBy({ references = [] }: Tsconfig, folder: string, seen: Set<string>): Tsconfig[] {
  return references.flatMap((file) => {
    if (seen.has(file) || !file.startsWith(folder + sep) || !isFile(file)) return [];
    seen.add(file);
    try {
      const project = readTsconfig(file);
      return [...referencedBy(project, folder, seen), project];
    } catch (error) {
      // A fault in another folder's project is reported for the files there.
      if (error instanceof ConfigurationError && dirname(file) !== folder) return [];
      throw error;
    }
  });
}

interface Lookup {
  projects: Tsconfig[];
  projectOf(file: string): Tsconfig;
}

/** Makes the lookup for the files below one tsconfig.json. */
function readLookup(path: string): Lookup {
  const own = readTsconfig(path);
  const referenced = referencedBy(own, dirname(path), new Set([path]));
  // Where it only lists other projects, as in Vite's templates, its options hold for them all. A file that none of them
  // includes, as tests often are not, gets the options of those beside it, the first foremost.
  const isList = (own.files ?? own.include)?.length === 0 && !own.include?.length;
  const siblings = (own.references ?? []).flatMap((file) =>
    isList && dirname(file) === dirname(path) ? referenced.filter((project) => project.file === file) : [],
  );
  const shared = { ...[own, ...siblings.reverse()].reduce(merge), file: path };
  const { paths, pathsFolder, baseUrl } = shared;
  const members = referenced.map((project) => {
    const listed = isList ? merge(own, project) : project;
    const borrowsPaths = isList && !listed.paths;
    return {
      has: createMembership(project),
      project: borrowsPaths ? { paths, pathsFolder, baseUrl, ...listed } : listed,
    };
  });
  return {
    projects: [own, ...referenced],
    projectOf: (file) => members.find(({ has }) => has(file))?.project ?? shared,
  };
}

let passesOverBroken = false;

/** Has a tsconfig.json that cannot be read count as empty, for a project whose own tools never read it. */
export function passOverBrokenTsconfigs(): void {
  passesOverBroken = true;
}

const nearestLookup = createNearest('tsconfig.json', (path): Lookup => {
  try {
    return readLookup(path);
  } catch (error) {
    if (passesOverBroken && error instanceof ConfigurationError) return { projects: [], projectOf: () => NO_PROJECT };
    throw error;
  }
});

/** What the nearest tsconfig.json, or the project of its `references` that includes the file, says for a file. */
export function tsconfigOf(file: string): Tsconfig {
  return nearestLookup(dirname(file))?.projectOf(file) ?? NO_PROJECT;
}

/** The folders that `tsc` writes to, for the nearest tsconfig.json at or above a folder and the projects it refers to. */
export function outDirsOf(folder: string): string[] {
  return nearestLookup(folder)?.projects.flatMap(({ outDir }) => outDir ?? []) ?? [];
}

/** The paths that `paths` and `baseUrl` offer for a specifier, best first. */
export function aliasesOf(specifier: string, { paths = {}, baseUrl, pathsFolder }: Tsconfig): string[] {
  const best = bestMatch(paths, specifier);
  const targets = best?.target.map((target) => target.replace('*', () => best.middle)) ?? [];
  return [
    ...targets.map((target) => resolve(baseUrl ?? pathsFolder ?? '', target)),
    ...(baseUrl ? [resolve(baseUrl, specifier)] : []),
  ];
}
