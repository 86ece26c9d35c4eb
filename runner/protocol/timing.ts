/** The time of one call of a benchmark, in milliseconds. */
export interface Timing {
  meanMs: number;
  /** Half the width of the 95% confidence interval of the mean. */
  marginMs: number;
  samples: number;
  /** Unlike the mean, a pause in a few samples does not move it. Older reports and baselines lack it. */
  median?: Median;
  /** The mean in the baseline that it was compared with. */
  baselineMs?: number;
  baselineMedianMs?: number;
}

/** The median of the samples, and its 95% confidence interval. */
export interface Median {
  ms: number;
  lowMs: number;
  highMs: number;
}

/**
 * The interval lies between two of the samples, whatever their distribution: how many fall below the true median is
 * binomial. Of eight samples or fewer, these are the least and the greatest.
 */
export function medianOf(samples: readonly number[]): Median {
  const sorted = Float64Array.from(samples).sort();
  const last = sorted.length - 1;
  const at = (rank: number): number => sorted[rank] as number;
  const outside = Math.max(0, Math.floor((last - 1.96 * Math.sqrt(sorted.length)) / 2));
  return { ms: (at(last >> 1) + at(sorted.length >> 1)) / 2, lowMs: at(outside), highMs: at(last - outside) };
}
