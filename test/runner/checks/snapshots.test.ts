// What our own `snapshot` prints, masks and refuses.
import { check, test } from 'everycheck/test';
import { checkCases, PASSES } from './cases.js';

const STORED = `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html
exports[\`0 1\`] = \`Headers {}\`;
exports[\`1 1\`] = \`1\`;
exports[\`1 2\`] = \`2\`;
`;

const printsAs = (value, text) => [`check(snapshot.inline(${value}, ${JSON.stringify(text)}));`, PASSES];

test('a snapshot holds what its value does', async () => {
  const cases = [
    ["check(snapshot(new Headers({ a: 'b' })));", /differs[\s\S]*stored without the contents of Headers/],
    [
      "check(snapshot({ id: 'a' }, { mask: { id: anything(Number) } })); check(snapshot(2));",
      /not fit the mask.\n.id {2}'a', expected anything\(Number\)/,
    ],
    [
      `class User { id = Math.random(); tags = [new Date(), 'b']; place = { zip: '12', city: 'Ely' }; } const user = new User();
      check(snapshot(user, { mask: { id: anything(Number), tags: [anything(Date), 'b'], place: { zip: anything(/\\d/) } } }) && user.id < 1);`,
      PASSES,
    ],
    ['check(snapshot({}, { mask: { id: anything() } }));', /.id {2}missing/],
    ["check(snapshot(new Error('a'), { mask: { message: anything() } }));", /not into this Error/],
    ['check(snapshot(1, { mask: 1 }));', /mask must be an object/],
    printsAs("new URLSearchParams('q=1')", '\nURLSearchParams [\n  [\n    "q",\n    "1",\n  ],\n]\n'),
    printsAs('new Number(4)', '\nNumber [\n  4,\n]\n'),
    printsAs("new Blob(['ab'])", '\nBlob {\n  "size": 2,\n  "type": "",\n}\n'),
    ["check(snapshot.inline(new Response(null, { status: 404 }), 'other'));", /"status": 404/],
    ['check(snapshot(Promise.resolve(1)));', /Await it first/],
    ['check(snapshot(fail));', /Call it first/],
    ['check(snapshot(new Map([[1, 2]]).keys()));', /nothing can be printed of this Map Iterator/],
  ];
  const path = '__snapshots__/a.test.ts.snap';
  const { project } = await checkCases(cases, { files: { [path]: STORED } });
  const masked =
    'User { "id": Any<Number>, "place": { "city": "Ely", "zip": StringMatching /\\\\d/, }, "tags": [ Any<Date>, "b", ], }';
  check(project.read(path).replace(/\s+/g, ' ').includes(masked));
});
