export { mean } from './mean.js';
export { moment } from './moment.js';
export { reshape } from './reshape.js';
export { kurtosis, skewness } from './standardized.js';
export { std, variance, variance as var } from './variance.js';
