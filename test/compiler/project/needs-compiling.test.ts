import { check, test } from 'everycheck/test';
import { needsCompiling } from '../../../dist/compiler/project/needs-compiling.js';

test.each([
  ["it('is in use, using <b> to import', function () {});", false],
  ['  describe("a > b", function () {});', false],
  ["it('returns', () => a < b);", true],
  ["it('a'); import('b');", true],
  ["it('it\\'s'); await b; it('c');", true],
  ['/*\nit(\'*/ import a from "a" //\');', true],
  ["`\nit('` + await a + `');`", true],
])('the test code %j needs compiling: %s', (text, wanted) => {
  check(needsCompiling(text, true) === wanted);
});
