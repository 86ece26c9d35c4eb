// Has Istanbul's reporters write their files, and collects what they would print.
import { join } from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { ContentWriter, FileWriter } from 'istanbul-lib-report';
import { lazily } from '../../../compiler/lazy.js';
import { resolveModule } from '../../../compiler/project/resolve.js';
import type { CoverageSettings } from '../../protocol/coverage.js';
import type { Gathering } from './gathering.js';
import type { CoverageInput } from './input.js';

const loadReporting = lazily<typeof import('istanbul-lib-report')>('istanbul-lib-report');
const loadReporters = lazily<typeof import('istanbul-reports')>('istanbul-reports');

const BUILT_IN = /^(clover|cobertura|html(-spa)?|json(-summary)?|lcov(only)?|none|teamcity|text(-lcov|-summary)?)$/;
const COLORS: Record<string, string> = { low: '31;1', medium: '33;1', high: '32;1' };

export type Destination = Pick<CoverageSettings, 'root' | 'reporters' | 'folder' | 'watermarks'>;

/** Istanbul would look for a reporter from its own folder. */
function moduleOf(name: string, root: string): string {
  const file = BUILT_IN.test(name) ? name : resolveModule(name, join(root, 'package.json'), 'require');
  if (!file) throw new Error(`there is no coverage reporter ${name}`);
  return file;
}

/** Gives the text that is meant for the terminal. */
export function writeReports(
  map: CoverageMap,
  { root, reporters, folder, watermarks }: Destination,
  { hasColor, columns = 100 }: CoverageInput,
  gathering: Gathering,
): string {
  const context = loadReporting().createContext({
    dir: folder,
    coverageMap: map,
    watermarks: { ...watermarks },
    sourceFinder: (file) => gathering.textOf(file),
  });
  let printed = '';
  const terminal: ContentWriter & { write(text: string): void } = {
    write(text) {
      printed += text;
    },
    println: (text) => terminal.write(`${text}\n`),
    colorize: (text, level = '') => (hasColor && COLORS[level] ? `\x1b[${COLORS[level]}m${text}\x1b[0m` : text),
    close: () => undefined,
  };
  const { writer } = context;
  const writeFile = writer.writeFile.bind(writer);
  writer.writeFile = ((file) =>
    file === null || file === '-' ? terminal : writeFile(file)) as FileWriter['writeFile'];
  for (const [name, options] of reporters)
    loadReporters()
      .create(moduleOf(name, root) as 'text', { maxCols: columns, ...options })
      .execute(context);
  return printed;
}
