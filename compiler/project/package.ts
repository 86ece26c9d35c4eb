import { createNearest } from './nearest.js';
import { readJson } from './read-json.js';

export interface Package {
  file: string;
  contents: Record<string, unknown>;
}

/** The nearest package.json at or above a folder. */
export const nearestPackage: (folder: string) => Package | undefined = createNearest('package.json', (file) => ({
  file,
  contents: readJson(file),
}));

export function packageTypeOf(folder: string): string | undefined {
  return nearestPackage(folder)?.contents.type as string | undefined;
}
