/** The time of one call of a benchmark, in milliseconds. */
export interface Timing {
  meanMs: number;
  /** Half the width of the 95% confidence interval of the mean. */
  marginMs: number;
  samples: number;
  /** The mean in the baseline that it was compared with. */
  baselineMs?: number;
}
