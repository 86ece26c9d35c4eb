// The bundle that is loaded for the first snapshot. It shares the worker's modules, and so its state.
export { HIDES_ASYNC_CONTEXT } from './async-context.js';
export { explainInline, explainSnapshot } from './native.js';
export { assertFileSnapshot, assertSnapshot, setPathResolver, setSerializers } from './node-test.js';
export { storeOf } from './store.js';
export { JEST, VITEST } from './style.js';
