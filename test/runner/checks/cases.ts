// Runs many small tests in one file of one project, and checks how each of them ended.
import { check } from 'everycheck/test';
import { Project } from '../../support/project.js';

export const PASSES = undefined;

const HEAD = `import { anything, assert, check, close, ensure, equal, eventually, exits, having, knownIssue, mock, mockModule, rejects, sameType, skip, snapshot, test, throws, warns } from 'everycheck/test';
const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const fail = () => { throw new RangeError('too ' + 'large'); };`;

export function textOf({ message, detail, values }) {
  return [message, detail, ...values.map(({ source, value }) => `${source}: ${value}`)].filter(Boolean).join('\n');
}

/**
 * A case is the body of a test, and `PASSES` or a pattern for each failure that it must have. A body that starts
 * with `() =>` is the whole function. Returns the report.
 */
export async function checkCases(cases, { head = '', files = {}, flags = [], env = {} } = {}) {
  const functionOf = (code) => (/^(async )?\(\) =>/.test(code) ? code : `async () => { ${code} }`);
  const tests = cases.map(([code], index) => `test('${index}', ${functionOf(code)});`);
  const project = new Project({ 'a.test.ts': [HEAD, head, ...tests].join('\n'), ...files });
  const report = await project.report(flags, { env });
  for (const [index, [code, ...wanted]] of cases.entries()) {
    const found = report.test(`${index}`)?.failures.map(textOf) ?? report.problems;
    const patterns = wanted.filter(Boolean);
    const fits = found.length === patterns.length && patterns.every((pattern, at) => pattern.test(found[at]));
    check(fits, `${code}\n${found.join('\n---\n')}`);
  }
  return { ...report, project };
}
