// A test's id, such as `shop|cart.test.ts::totals::adds#2`: its project, its file, the titles of its groups and its
// own title. The second and later tests of one name have a number. No line is in it, so it survives edits elsewhere.

/** Where a test lives. `file` counts from the root, with forward slashes. */
export interface TestFile {
  file: string;
  project?: string | undefined;
}

const encode = (text: string): string => text.replace(/[%:#|]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
const decode = (text: string): string =>
  text.replace(/%(25|3a|23|7c)/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));

/** The id that stands for a whole file. It is also that of a program, a file that is itself the one test. */
export function fileId({ file, project }: TestFile): string {
  return project === undefined ? encode(file) : `${encode(project)}|${encode(file)}`;
}

/** The id of the first test or group with this title in a file or group. */
export function childId(parent: string, title: string): string {
  return `${parent}::${encode(title)}`;
}

/** The id of the `number`th test, from 1, of those whose first has `id`. */
export function namesakeId(id: string, number: number): string {
  return number === 1 ? id : `${id}#${number}`;
}

/** What the ids of a test's subtests start with. It always has a number, which sets it apart from a group's. */
export function subtestPrefix(test: string): string {
  return /#\d+$/.test(test) ? test : `${test}#1`;
}

/** The test that must run for `id` to run: the outermost one around a subtest, or else the test itself. */
export function outermostTestId(id: string): string {
  const [, name, number] = /^([^#]*)#(\d+)::/.exec(id) ?? [];
  return name === undefined ? id : namesakeId(name, Number(number));
}

/** The titles in an id, from the outermost group to the test. */
export function titlesOf(id: string): string[] {
  return id
    .split('::')
    .slice(1)
    .map((part) => decode(part.replace(/#\d+$/, '')));
}

/** The file and project of an id. */
export function parseTestId(id: string): TestFile {
  const [first = '', second] = (id.split('::', 1)[0] as string).split('|');
  return second === undefined ? { file: decode(first) } : { file: decode(second), project: decode(first) };
}
