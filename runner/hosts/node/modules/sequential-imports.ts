// The order of a runner that awaits each import before it starts the next. The language lets them overlap.
import { append, SafeWeakMap } from '../../../engine/unpatched.js';
import type { Instance } from './instance.js';

const NO_CYCLE = Number.POSITIVE_INFINITY;

/**
 * The modules to evaluate one by one before `entry`, up to the last that awaits or is mocked. A module in an import
 * cycle is left out, since it is evaluated with the module that enters the cycle.
 */
export function sequentialOrder(entry: Instance): Instance[] {
  const order: Instance[] = [];
  /** For each module that was met, the least visiting number of an unfinished module that it imports. */
  const earliest = new SafeWeakMap<Instance, number>();
  let [places, needed] = [0, 0];
  const visit = (instance: Instance): number => {
    const known = instance.state === 'linked' ? earliest.get(instance) : NO_CYCLE;
    if (known !== undefined) return known;
    const { source, dependencies, mock } = instance;
    const place = places++;
    let reach = place;
    earliest.set(instance, place);
    for (let index = 0; source?.role !== 'package' && index < dependencies.length; index++) {
      const reached = visit(dependencies[index] as Instance);
      if (reached < reach) reach = reached;
    }
    if (reach === place && instance !== entry) {
      append(order, instance);
      if (mock || source?.facts.shape?.isAsync) needed = order.length;
    }
    earliest.set(instance, reach === place ? NO_CYCLE : reach);
    return reach === place ? NO_CYCLE : reach;
  };
  visit(entry);
  order.length = needed;
  return order;
}
