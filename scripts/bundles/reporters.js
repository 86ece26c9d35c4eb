export const entries = {
  'foreign-reporters': 'runner/clients/output/foreign-process.js',
};
