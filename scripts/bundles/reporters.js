export const entries = {
  'foreign-reporters': 'runner/dialects/reporters-main.js',
};
