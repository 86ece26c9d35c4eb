// Runs around `globalSetup`. Where Jest has one process, the globals that it defines reach the tests' environment.
import { serialize } from 'node:v8';
import { SETUP_GLOBALS } from '../options.js';

let known: string[] = [];

export function remember(): void {
  known = Object.keys(globalThis);
}

/** Only data can be copied to a worker. A server or a connection is left for the teardown. */
export function handOn(): void {
  const entries = Object.entries(globalThis).filter(([name, value]) => {
    try {
      return !known.includes(name) && serialize(value).length < 10_000;
    } catch {
      return false;
    }
  });
  if (entries.length > 0) process.env[SETUP_GLOBALS] = serialize(Object.fromEntries(entries)).toString('base64');
}
