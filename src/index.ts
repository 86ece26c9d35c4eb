export { assert, DEBUG } from './assert.js';
export { check, ensure, errorStop } from './check.js';
export { createChecker } from './checker.js';
export { CheckError } from './failure/check-error.js';
export { optval } from './optval.js';
export { close } from './predicates/close.js';
export { equal } from './predicates/equal.js';
export { rejects, throws } from './predicates/throws.js';
