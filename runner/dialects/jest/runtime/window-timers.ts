// Has timers act as a window's. jsdom's own cannot be made global, since they call the global ones.
import type { DomWindow } from '../../../hosts/node/environments/windows.js';
import { type Callable, splitByCaller } from './callers.js';

const { apply } = Reflect;

/** Gives the function that has jsdom report an error as it does a listener's: to the window, and then to the console. */
function createReporter({ document, Event }: DomWindow): (error: unknown) => void {
  const target = document.createTextNode('');
  const { dispatchEvent } = target;
  let latest: unknown;
  target.addEventListener('throw', () => {
    throw latest;
  });
  return (error) => {
    latest = error;
    apply(dispatchEvent, target, [new Event('throw')]);
  };
}

/** They are numbers, which Node's `clearTimeout` takes too, and what they throw goes to the window's listeners. */
export function useWindowTimers(window: DomWindow): void {
  const report = createReporter(window);
  for (const name of ['setTimeout', 'setInterval']) {
    const real: Callable = Reflect.get(globalThis, name);
    const numbered: Callable = (callback, ms, ...given) => {
      const fire = (): void => {
        try {
          if (typeof callback === 'function') apply(callback, globalThis, given);
        } catch (error) {
          report(error);
        }
      };
      return Number(real(fire, Math.max(0, Number(ms) | 0)));
    };
    Reflect.set(globalThis, name, splitByCaller(numbered, real));
  }
}
