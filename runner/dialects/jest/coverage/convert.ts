// Turns counts into Istanbul's data as Jest does (`_getCoverageResult` in jest-reporters/src/CoverageReporter.ts).
import type { JestCoverage } from '../../../protocol/coverage.js';
import {
  type Converter,
  createCounterConverter,
  emptyReport,
  sourceMapFor,
  withoutMapComment,
} from '../../common/coverage/convert.js';
import { loadLibrary } from '../../common/coverage/libraries.js';

const DEPENDENTS = ['jest', '@jest/core', '@jest/reporters'];

export async function createJestConverter({ provider, root }: JestCoverage): Promise<Converter> {
  if (provider === 'istanbul')
    return createCounterConverter(await loadLibrary('istanbul-lib-source-maps', root, DEPENDENTS));
  const v8ToIstanbul = await loadLibrary('v8-to-istanbul', root, DEPENDENTS);
  return async ({ source, functions }) => {
    const { file, text, code = text } = source;
    const sourcemap = functions && sourceMapFor(source);
    const converter = v8ToIstanbul(
      file,
      0,
      sourcemap
        ? { source: code, originalSource: text, sourceMap: { sourcemap } }
        : { source: withoutMapComment(text) },
    );
    await converter.load();
    converter.applyCoverage(functions ?? emptyReport(text.length));
    return converter.toIstanbul();
  };
}
