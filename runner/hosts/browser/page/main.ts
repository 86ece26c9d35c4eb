// The script of a frame in a project that has no other runner.
import { startFrame } from './frame.js';

startFrame({});
