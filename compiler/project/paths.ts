// What a path says of its file.
import { relative, sep } from 'node:path';

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** Whether a file is one that the compiler reads. */
export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file);
}

export function isInNodeModules(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path);
}

/** A path as reports give it: relative, with forward slashes. */
export function relativePath(root: string, file: string): string {
  // `relative` is slow enough to show in a run's time, and most files are plainly inside.
  const isInside = file.startsWith(root) && file[root.length] === sep && !file.includes(`${sep}.`, root.length);
  return (isInside ? file.slice(root.length + 1) : relative(root, file)).replaceAll(sep, '/');
}

/** Whether a file holds only types. `styles.d.css.ts` declares those of another kind of file. */
export function isDeclaration(file: string): boolean {
  return /\.d\.((?!(test|spec|bench)\.)[^./\\]+\.)?[cm]?ts$/.test(file);
}

/** Whether a file has code to compile and run. */
export function isRunnable(file: string): boolean {
  return isScript(file) && !isDeclaration(file);
}
