// Taken before any test runs, since tests replace and fake all of these.
export const setTimeout = window.setTimeout.bind(window);
export const clearTimeout = window.clearTimeout.bind(window);
export const now = performance.now.bind(performance);
export const addEventListener = window.addEventListener.bind(window);
export const NativePromise = Promise;

const { port1, port2 } = new MessageChannel();
const post = port2.postMessage.bind(port2);
const waiting: Record<number, () => void> = Object.create(null);
let posted = 0;

port1.onmessage = ({ data }) => {
  waiting[data]?.();
  delete waiting[data];
};

/** Resolves in a new task. A timer would wait four milliseconds. */
export function nextTurn(): Promise<void> {
  return new NativePromise((resolve) => {
    waiting[++posted] = resolve;
    post(posted);
  });
}
