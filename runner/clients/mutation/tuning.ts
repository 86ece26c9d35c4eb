/** Node refuses a flag that its V8 lacks, and later versions have not been tried. */
const NEWEST_V8 = 14;

/** A worker of `mutate` lives for thousands of runs, beside others that keep every core busy. */
const FLAGS = [
  // V8 would keep every script that it has compiled, and let garbage grow to several times what is live.
  '--no-compilation-cache',
  '--heap-growing-percent=30',
  '--max-semi-space-size=8',
  // With no idle core, a helping thread costs time, and holds memory of its own.
  '--single-threaded-gc',
  '--v8-pool-size=1',
];

export const TUNING: string[] = Number.parseInt(process.versions.v8, 10) <= NEWEST_V8 ? FLAGS : [];
