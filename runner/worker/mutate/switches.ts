// The function that planted code calls. It is in every hot loop, so its state is in plain variables.
import { runInThisContext } from 'node:vm';
import { SWITCH } from '../../../compiler/mutate/switch-name.js';

/** Who follows the steps. */
export interface Counter {
  /** Is told of each switch that is passed, until it has `forget` called for it. */
  reach?(mutant: number): void;
  /** Is called once the steps are past the limit, and gives the next limit. */
  review(steps: number): number;
}

const NEVER = 2 ** 30;

let active = -1;
let counter: Counter | undefined;
let isRecording = false;
/** Counting down keeps the number small enough for V8 to need no allocation. */
let left = NEVER;
let limit = NEVER;
const seen: boolean[] = Object.setPrototypeOf([], null);

function setLimit(steps: number, next: number): void {
  left = next - steps < NEVER ? (next - steps) | 0 : NEVER;
  limit = steps + left;
}

function record(mutant: number): void {
  seen[mutant] = true;
  counter?.reach?.(mutant);
}

function review(): void {
  const steps = stepsTaken();
  setLimit(steps, counter ? counter.review(steps) : Number.POSITIVE_INFINITY);
}

function isOn(mutant: number): boolean {
  if (--left < 0) review();
  if (isRecording && seen[mutant] !== true) record(mutant);
  return mutant === active;
}

// A variable of the global scope is no property of `globalThis`, so no test can see it or take it away.
runInThisContext(`let ${SWITCH}; (value) => { ${SWITCH} = value; }`)(isOn);

/** Turns one mutant on, or none, and all others off. */
export function switchOn(mutant: number | undefined): void {
  active = mutant ?? -1;
}

export function follow(follower: Counter): void {
  counter = follower;
  isRecording = !!follower.reach;
}

/** The steps since `countAnew`. */
export function stepsTaken(): number {
  return limit - left;
}

export function countAnew(firstLimit: number): void {
  setLimit(0, firstLimit);
}

export function forget(mutant: number): void {
  seen[mutant] = false;
}
