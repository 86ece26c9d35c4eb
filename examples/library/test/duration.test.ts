import { parseDuration } from 'durations';
import { check, test, throws } from 'everycheck/test';

test.each([
  ['45s', 45],
  ['1h30m', 5400],
])('%s is %d seconds', (text, seconds) => {
  check(parseDuration(text) === seconds);
});

test.each(['', '90', '1d'])('%j is refused', (text) => {
  check(throws(() => parseDuration(text), { code: 3 }));
});
