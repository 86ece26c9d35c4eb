// `vi.when` of Vitest 5: what a mock does for certain arguments (integrations/mock/when.ts).
import type { FileRun } from '../../../engine/index.js';
import { type Callback, libraryOf, type Untyped } from './file.js';

const BEHAVIOURS = Symbol('behaviours');

const OUTCOMES: Record<string, (value: unknown) => unknown> = {
  thenReturn: (value) => value,
  thenResolve: (value) => Promise.resolve(value),
  thenReject: (value) => Promise.reject(value),
  thenThrow(value) {
    throw value;
  },
};

interface Behaviour {
  arguments: unknown[];
  /** The latest that has calls left is taken. */
  actions: { perform(): unknown; times: number; calls: number }[];
}

export const isWhenChain = (value: unknown): boolean => BEHAVIOURS in Object(value);

export function when(run: FileRun, mock: Untyped, { onUnmatched }: { onUnmatched?: string | Callback } = {}): object {
  const { spy, matchers, display } = libraryOf(run);
  if (!spy.isMockFunction(mock)) throw new TypeError('vi.when: the argument must be a mock function');
  const original = mock.getMockImplementation();
  const behaviours: Behaviour[] = [];
  const find = (given: unknown[]): Behaviour | undefined => {
    const testers = [...matchers.getCustomEqualityTesters(), matchers.iterableEquality];
    return behaviours.find((behaviour) => matchers.equals(given, behaviour.arguments, testers));
  };
  mock.mockImplementation((...given: unknown[]): unknown => {
    const action = find(given)?.actions.findLast(({ calls, times }) => calls < times);
    if (action) action.calls++;
    else if (onUnmatched === 'throw')
      throw new Error(
        `vi.when: no behavior defined when called with [${given.map((value) => display.stringify(value)).join(', ')}]`,
      );
    return action ? action.perform() : (typeof onUnmatched === 'function' ? onUnmatched : original)?.(...given);
  });

  function calledWith(...given: unknown[]): object {
    const behaviour = find(given) ?? { arguments: given, actions: [] };
    if (!behaviours.includes(behaviour)) behaviours.push(behaviour);
    const link: Untyped = { ...chain };
    for (const [name, outcome] of Object.entries(OUTCOMES)) {
      link[name] = (value: unknown, { times = Number.POSITIVE_INFINITY } = {}): object => {
        if (times <= 0) throw new RangeError('vi.when: `times` option must be greater than 0');
        behaviour.actions.push({ perform: () => outcome(value), times, calls: 0 });
        return link;
      };
      link[`${name}Once`] = (value: unknown): object => link[name](value, { times: 1 });
    }
    return link;
  }

  const dispose = (): void => void mock.mockImplementation(original ?? (() => undefined));
  const chain = { calledWith, [BEHAVIOURS]: behaviours, [Symbol.dispose]: dispose };
  return chain;
}

/** The matcher `toHaveBeenExhausted`. An action without a limit is exhausted by one call. */
export function toHaveBeenExhausted(this: Untyped, chain: Untyped): object {
  if (!isWhenChain(chain)) throw new TypeError(`${this.utils.stringify(chain)} is not a \`vi.when\` instance`);
  const isUsedUp = ({ calls, times }: Behaviour['actions'][number]): boolean =>
    calls >= (Number.isFinite(times) ? times : 1);
  const behaviours: Behaviour[] = chain[BEHAVIOURS];
  const left = behaviours.filter(({ actions }) => actions.length === 0 || !actions.every(isUsedUp));
  const pass = behaviours.length > 0 && left.length === 0;
  const calls = left.map(
    (behaviour) => `\n  calledWith(...${this.utils.stringify(behaviour.arguments, 3, { min: true })})`,
  );
  const message = pass
    ? 'expected at least one behavior to remain un-exhausted, but all were'
    : `expected all behaviors to have been exhausted, but some remain:${calls.join('')}`;
  return { pass, message: () => message };
}
