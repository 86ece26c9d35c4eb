// Decides for each entry of `transform` who compiles: we, where the result is known to mean the same; else the
// project's own transformer; and if that is not installed, nobody, with an error that names the setting.
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { passOverBrokenTsconfigs } from '../../../../compiler/project/tsconfig.js';
import type { TypecheckSettings } from '../../../protocol/typecheck.js';
import { asPlainData } from '../../common/reporters/settings.js';
import type { Fields, ProjectConfig, Transform, Transformer } from '../options.js';
import { compareBabel } from './babel.js';
import type { Comparison } from './comparison.js';
import { type Context, findModule, locate } from './configuration.js';
import { type Completed, patternOf } from './options.js';
import { compareSwc, compareTsJest } from './typescript.js';

export interface Transforms {
  transforms: Transform[];
  aliases: ProjectConfig['moduleNameMapper'];
  sources: string[];
  notes: string[];
  typecheck?: TypecheckSettings | undefined;
}

const KNOWN =
  /(?:^|node_modules[\\/])(babel-jest|ts-jest|@swc(?:-node)?[\\/]jest|esbuild-jest|jest-esbuild|@sucrase[\\/]jest-plugin)(?:[\\/]|$)/;

function installedTransformer(
  known: string,
  name: string,
  { config = {}, readsTypes }: Comparison,
  rootDir: string,
): Transformer | undefined {
  const file = locate(name, rootDir);
  if (known !== 'babel-jest') return file ? { kind: readsTypes ? 'ts-jest' : 'other', file, config } : undefined;
  const core = file ?? locate('@babel/core', rootDir);
  return core ? { kind: file ? 'babel-jest' : 'babel', file: core, config } : undefined;
}

/** `root` holds for all projects, and `files` are those below the project's `roots`. */
export async function readTransforms(
  configuration: Completed | undefined,
  root: Completed,
  files: string[],
  context: Context,
): Promise<Transforms> {
  const result: Transforms = { transforms: [], aliases: [], sources: [], notes: [] };
  if (!configuration) return result;
  const { settings, version } = context;
  const isMeasured = settings.coverage ?? (root.collectCoverage || settings['coverage-min'] !== undefined);
  passOverBrokenTsconfigs();

  const read = async (name: string, config: Fields, pattern: RegExp): Promise<Omit<Transform, 'pattern'>> => {
    const known = KNOWN.exec(name)?.[1];
    if (!known)
      return { transformer: { kind: 'other', file: findModule(name, 'transform', configuration, version), config } };
    const comparison =
      known === 'babel-jest'
        ? await compareBabel(config, configuration, files, settings)
        : known === 'ts-jest'
          ? compareTsJest(config, pattern, configuration, files)
          : compareSwc(known, config, settings.root);
    const { builtIn, close, different, readsTypes, sources = [], notes = [], aliases = [] } = comparison;
    result.sources.push(...sources);
    result.notes.push(...notes);
    result.typecheck ??= comparison.typecheck;
    // Jest counts coverage on a transformer's output, unless that is Babel, which counts on the source.
    const isCounted = isMeasured && (known !== 'babel-jest' || (root as Fields).coverageProvider === 'v8');
    const isWanted = close || different || isCounted;
    const own = { config, ...comparison };
    const transformer =
      isWanted || readsTypes ? installedTransformer(known, name, own, configuration.rootDir) : undefined;
    if (transformer && isWanted) return { transformer };
    if (different) throw new ConfigurationError(`${different} needs ${known} itself, which is not installed`);
    result.aliases.push(...aliases);
    return { builtIn, transformer };
  };

  for (const [pattern, entry] of Object.entries(configuration.transform ?? { '\\.[jt]sx?$': 'babel-jest' })) {
    const [name, config = {}] = typeof entry === 'string' ? [entry] : entry;
    const expression = patternOf(pattern, 'transform');
    const transform = await read(name, config, expression);
    if (transform.transformer) transform.transformer.config = asPlainData(transform.transformer.config);
    result.transforms.push({ pattern: expression.source, ...transform });
  }
  return { ...result, notes: [...new Set(result.notes)] };
}
