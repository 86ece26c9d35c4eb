const assert = require('node:assert');
const { test } = require('node:test');
const { check } = require('everycheck');
const { slug } = require('../slug');

test('as it was written for node:test', async (t) => {
  await t.test('joins words', () => assert.strictEqual(slug('Hello, World'), 'hello-world'));
});

test('moved over to check', () => {
  check(slug('  ') === '');
});
