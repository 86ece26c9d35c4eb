export { runProperty } from './property.js';
