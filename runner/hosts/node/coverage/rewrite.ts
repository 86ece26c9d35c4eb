// Makes the code that runs for a measured file, at the step of its compiling where the other tool would count.
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily, loadRemapping } from '../../../../compiler/lazy.js';
import { compilerIdentity } from '../../../../compiler/project/compiler-identity.js';
import { isScript, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import { tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import { unpatched } from '../../../engine/unpatched.js';
import { attempt } from '../../../platform/attempt.js';
import { stringify } from '../../../platform/originals.js';
import type { CounterLayout, RanSource } from '../../../protocol/coverage-counts.js';
import { hashText } from '../../../protocol/hash.js';
import { readCache, writeCache } from '../modules/cache.js';
import type { LoadingStyle } from '../modules/style.js';
import { countsExpression } from './counters.js';
import type { InstrumentOptions, Rewritten } from './instrument/index.js';
import type { Method } from './method.js';

const loadInstrumenter = lazily<typeof import('./instrument/index.js')>(bundlePath('coverage-instrumenter'));
const loadSucrase = lazily<typeof import('sucrase')>(bundlePath('flow'));

/** Babel's plugin has been at this code already, by the project's own configuration. */
const HAS_COUNTERS = /\bcov_\w+(\(\))?\.[sfb]\[\d+\]/;

export interface Rewrite {
  /** What the loader is to compile. */
  code: string;
  /** The source maps back to the file's text, last step first. A step that kept the lines may have none. */
  steps: (string | undefined)[];
  /** Absent if the file has nothing to report. */
  ran?: { key: string; source: RanSource } | undefined;
  /** Why it does not parse, and so is not measured. */
  error?: string | undefined;
}

/** A name for one version of a file, which is also an identifier. It is the same in every copy of the project. */
export function keyOf(root: string, file: string, ...parts: string[]): string {
  const text = [relativePath(root, file), ...parts].join('\0');
  return `_${hashText(text).toString(36)}_${hashText(text, text.length).toString(36)}`;
}

export function joinMappings(steps: Rewrite['steps']): string | undefined {
  const known = steps.filter((step) => step !== undefined);
  if (known.length < 2) return known[0];
  const maps = known.map((mappings) => sourceMapOf(mappings, 'source', ''));
  return loadRemapping()(maps, () => null).mappings as string;
}

/** Leaves every line and comment where it is. */
function withoutFlow(text: string): string {
  const options = { jsxRuntime: 'preserve', keepUnusedImports: true, disableESTransforms: true } as const;
  return loadSucrase().transform(text, { ...options, transforms: ['flow', 'jsx'] }).code;
}

export class Rewriter {
  constructor(
    private readonly method: Method,
    private readonly style: LoadingStyle,
    private readonly root: string,
    private readonly cacheFolder: string | undefined,
  ) {}

  private cached<Result extends Rewritten>(
    file: string,
    input: string,
    options: object,
    make: () => Result | undefined,
  ): Result | undefined {
    const { cacheFolder: folder } = this;
    const key = compilerIdentity() + stringify(options);
    const slot = folder && { folder, name: `coverage ${file}`, key, source: Buffer.from(input) };
    const entry = slot && readCache<Omit<Result, 'code'> | null>(slot);
    if (entry) return entry.facts ? ({ ...entry.facts, code: entry.code } as Result) : undefined;
    const result = make();
    const facts = result ? { ...result, code: undefined } : null;
    if (slot) writeCache(slot, { facts, code: result?.code ?? '', bytecode: undefined });
    return result;
  }

  /** `input` is the file's text, or what was made of it. */
  private instrument(file: string, text: string, input: Rewritten, strip = (code: string) => code): Rewrite {
    const { ignoreClassMethods, vitestVersion } = this.method;
    const { mappings } = input;
    const key = keyOf(this.root, file, text, input.code, stringify([ignoreClassMethods, vitestVersion]));
    const options: InstrumentOptions = {
      file,
      counts: countsExpression(key),
      ignoreClassMethods,
      skipsVitestCode: (vitestVersion ?? 0) >= 2,
      origin: (vitestVersion ?? 0) >= 4 && /istanbul\s+ignore\s+start/.test(text) ? { text, mappings } : undefined,
    };
    const made = HAS_COUNTERS.test(input.code)
      ? undefined
      : this.cached<Rewritten & { layout: CounterLayout }>(file, input.code, options, () =>
          loadInstrumenter().instrument(strip(input.code), options),
        );
    if (!made) return { code: input.code, steps: [mappings] };
    const source = { file, text, mappings, layout: made.layout };
    return { code: made.code, steps: [made.mappings, mappings], ran: { key, source } };
  }

  /** Babel reads Flow's types, and our parser does not. Gives nothing for other syntax that only Babel knows. */
  private instrumentSource(file: string, text: string): Rewrite | undefined {
    const instrument = (strip?: typeof withoutFlow) =>
      attempt(() => this.instrument(file, text, { code: text }, strip));
    return instrument() ?? (isTypeScript(file) ? undefined : instrument(withoutFlow));
  }

  private transform(file: string, text: string): Rewritten {
    const { style } = this;
    if (!style.claims?.(file)) return { code: text };
    const code = style.transform?.(file, text) ?? text;
    const mappings = style.mappingsOf?.(file);
    // An empty map says that nothing of the source is left. Vite also gives one for a file that it has not changed.
    return { code, mappings: mappings === '' && code === text ? undefined : mappings };
  }

  /** V8's counts are read against JavaScript, so the types go now if no transformer has taken them out. */
  private forV8(file: string, text: string, input: Rewritten): Rewrite {
    const lower = (): Rewritten | undefined => {
      const own = { ...tsconfigOf(file).compilerOptions, ...this.style.compilerOptions };
      const options = this.style.compiling?.(file, own).compilerOptions ?? own;
      return this.cached(file, input.code, options, () => loadInstrumenter().toJavaScript(input.code, file, options));
    };
    const { code, mappings } = (input.mappings === undefined && isScript(file) && lower()) || input;
    const source = { file, text, code: code === text ? undefined : code, mappings };
    return { code, steps: [mappings], ran: { key: keyOf(this.root, file, text, code), source } };
  }

  rewrite(file: string, text: string): Rewrite {
    const { method, style } = this;
    const isFirst = method.instruments && isScript(file) && style.instrumentsSource?.(file);
    const first = isFirst && unpatched(() => this.instrumentSource(file, text));
    if (first) {
      const { code, mappings } = this.transform(file, first.code);
      return { ...first, code, steps: [mappings, ...first.steps] };
    }
    const input = this.transform(file, text);
    const unmeasured = { code: input.code, steps: [input.mappings] };
    // Vite makes code of style sheets and images too, but Vitest finds no place in them to report.
    if (method.vitestVersion && !isScript(file) && !input.mappings) return unmeasured;
    try {
      return unpatched(() => (method.instruments ? this.instrument(file, text, input) : this.forV8(file, text, input)));
    } catch (error) {
      // If a test loads such a file, the loader says what is wrong, and where.
      if ((error as Error).name !== 'SyntaxError') throw error;
      return { ...unmeasured, error: (error as Error).message };
    }
  }
}
