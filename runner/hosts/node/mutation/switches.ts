// The function that instrumented code calls. It is in every hot loop, so its state is in plain variables.
import { runInThisContext } from 'node:vm';
import { SWITCH } from '../../../../compiler/mutate/switch-name.js';

/** Watches the steps of a run: a `Recorder` for a baseline, and otherwise a `Limiter`. */
export interface Counter {
  /** Is told of each switch that is passed, until it has `forget` called for it. */
  reach?(mutant: number): void;
  /** Is called once the steps are past the limit, and gives the next limit. */
  review(steps: number): number;
}

const NEVER = 2 ** 30;

const [OFF, ON, PASSED] = [0, 1, 2];
const NativeBytes = Uint8Array;

/** By the number of a mutant: whether it is on, and whether its code has run since. */
let states = new NativeBytes(64);
/** Likewise, whether the counter has been told of it. */
let seen = new NativeBytes(states.length);
let active: readonly number[] = [];
let counter: Counter | undefined;
let isRecording = false;
/** Counting down keeps the number small enough for V8 to need no allocation. */
let left = NEVER;
let limit = NEVER;
let earlierSteps = 0;

/** A copy with room for this mutant. It calls no method, which a test may have replaced. */
function grown(bytes: Uint8Array, mutant: number): Uint8Array<ArrayBuffer> {
  const larger = new NativeBytes(2 * mutant);
  for (let index = 0; bytes[index] !== undefined; index++) larger[index] = bytes[index] as number;
  return larger;
}

function setLimit(steps: number, next: number): void {
  left = next - steps < NEVER ? (next - steps) | 0 : NEVER;
  limit = steps + left;
}

function record(mutant: number): void {
  if (seen[mutant] === undefined) seen = grown(seen, mutant);
  seen[mutant] = 1;
  counter?.reach?.(mutant);
}

function review(): void {
  const steps = stepsTaken();
  setLimit(steps, counter ? counter.review(steps) : Number.POSITIVE_INFINITY);
}

function isOn(mutant: number): boolean {
  if (--left < 0) review();
  if (isRecording && !seen[mutant]) record(mutant);
  if (!states[mutant]) return false;
  states[mutant] = PASSED;
  return true;
}

// A variable of the global scope is no property of `globalThis`, so no test can see it or take it away.
runInThisContext(`let ${SWITCH}; (value) => { ${SWITCH} = value; }`)(isOn);

/** Turns these mutants on, and all others off. */
export function switchOn(mutants: readonly number[]): void {
  for (let index = 0; index < active.length; index++) states[active[index] as number] = OFF;
  active = mutants;
  for (let index = 0; index < mutants.length; index++) {
    const mutant = mutants[index] as number;
    if (states[mutant] === undefined) states = grown(states, mutant);
    states[mutant] = ON;
  }
}

/** Whether a mutant's code has run since it was last turned on. */
export function hasRun(mutant: number): boolean {
  return states[mutant] === PASSED;
}

export function follow(next: Counter): void {
  counter = next;
  isRecording = !!next.reach;
}

/** The steps since `restartCount`. */
export function stepsTaken(): number {
  return limit - left;
}

export function stepsEver(): number {
  return earlierSteps + stepsTaken();
}

export function restartCount(firstLimit: number): void {
  earlierSteps += stepsTaken();
  setLimit(0, firstLimit);
}

export function forget(mutant: number): void {
  seen[mutant] = 0;
}
