// Which files a project has, by the wildcards of `include` and `exclude`.
import { dirname, sep } from 'node:path';
import type { Tsconfig } from './tsconfig-reader.js';

const PACKAGES = '(?!(?:node_modules|bower_components|jspm_packages)(?:/|$))';

const slashed = (path: string): string => path.replaceAll(sep, '/');

/** In `include`, a wildcard passes over hidden names and folders of packages. */
function segmentSource(segment: string, isInclude: boolean): string {
  const guard = isInclude && /[*?]/.test(segment) ? PACKAGES + (/^[*?]/.test(segment) ? '(?!\\.)' : '') : '';
  if (segment === '**') return `(?:/${guard}[^/]+)*`;
  const escaped = segment.replace(/[.+^${}()|[\]\\]/g, '\\$&');
  return `/${guard}${escaped.replaceAll('?', '[^/]').replaceAll('*', '[^/]*')}`;
}

function toPattern(path: string, isInclude: boolean): RegExp {
  const segments = slashed(path).split('/');
  if (isInclude && !/[.*?]/.test(segments.at(-1) as string)) segments.push('**', '*');
  const source = segments.map((segment) => segmentSource(segment, isInclude)).join('');
  return new RegExp(`^${source}(?:${isInclude ? '' : '/|'}$)`, process.platform === 'linux' ? '' : 'i');
}

/** Makes a test of whether a project lists a file. */
export function createMembership(project: Tsconfig): (file: string) => boolean {
  const { files, include = files ? [] : [`${dirname(project.file ?? '')}/**/*`], outDir } = project;
  const listed = new Set(files);
  const included = include.map((path) => toPattern(path, true));
  const excluded = (project.exclude ?? (outDir ? [outDir] : [])).map((path) => toPattern(path, false));
  return (file) => {
    const matches = (pattern: RegExp): boolean => pattern.test(`/${slashed(file)}`);
    return listed.has(file) || (included.some(matches) && !excluded.some(matches));
  };
}
