export { InputRecorder } from './recorder.js';
