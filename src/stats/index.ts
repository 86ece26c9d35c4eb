export type { Complex } from '../numeric.js';
export type { Strided } from '../view.js';
export { corr, cov, type Pairwise } from './covariance.js';
export { mean } from './mean.js';
export { median } from './median.js';
export { type MomentOptions, moment, type OnePerOrder } from './moment.js';
export { reshape } from './reshape.js';
export { kurtosis, skewness } from './standardized.js';
export type {
  AnyRank,
  ByRank,
  Data,
  Element,
  ElementOf,
  Nested,
  OfRank,
  Real,
  Reduced,
  ScalarFor,
  Selection,
  Weighting,
} from './types.js';
export { type Correction, std, variance, variance as var } from './variance.js';
