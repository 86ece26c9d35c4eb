const assert = require('node:assert');
const { slug } = require('../slug');

describe('as it was written for Mocha', () => {
  before(function () {
    this.title = 'Top 10';
  });

  it('keeps digits', function (done) {
    assert.strictEqual(slug(this.title), 'top-10');
    done();
  });
});
