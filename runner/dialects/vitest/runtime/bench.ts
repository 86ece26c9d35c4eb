// `bench` of Vitest 1 to 4, on our own benchmarks.
import { currentScope, type NodeOptions, needing, openGroup, unsupportedError } from '../../../engine/index.js';
import type { Callback, Untyped } from './file.js';

/** Its other options say how to warm up, which our benchmarks decide for themselves. */
const REFUSED = ['setup', 'teardown', 'now', 'signal'];

function benchWith(marks: NodeOptions): Callback {
  return (name: string | Callback, fn: Callback = () => undefined, options: Untyped = {}): void => {
    const scope = currentScope();
    const { run } = scope;
    if (!run.options.isBenchmarking) throw new Error('bench() is only available in benchmark mode: everycheck bench');
    const refused = REFUSED.find((key) => options[key]);
    if (refused) throw unsupportedError(`The option ${refused} of Vitest's bench()`);
    const ours: Untyped = needing(run.modules, 'bench').actual('everycheck/test', run.assignment.file).require();
    ours.bench(
      typeof name === 'function' ? name.name : name,
      { time: options.time, iterations: options.iterations },
      fn,
    );
    const added = openGroup(scope, 'bench').children.at(-1);
    added?.setOption('skip', marks.skip);
    added?.setOption('only', marks.only);
  };
}

const [plain, skip] = [benchWith({}), benchWith({ skip: '' })];

export const bench: Callback = Object.assign(benchWith({}), {
  skip,
  only: benchWith({ only: true }),
  todo: benchWith({ skip: 'todo' }),
  skipIf: (condition: unknown) => (condition ? skip : plain),
  runIf: (condition: unknown) => (condition ? plain : skip),
});
