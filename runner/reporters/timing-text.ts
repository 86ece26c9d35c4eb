// The words for a benchmark's figures, which the terminal and the page share.
import type { Timing } from '../protocol/timing.js';

/** The group whose benchmarks are compared with each other. */
export const groupOf = ({ name }: { name: string }): string => name.split(' > ').slice(0, -1).join(' > ');

export const marginText = ({ meanMs, marginMs }: Timing): string => `±${((100 * marginMs) / meanMs).toFixed(1)}%`;

export const ratioText = (ms: number, otherMs: number): string => `${(ms / otherMs).toFixed(2)}x`;
