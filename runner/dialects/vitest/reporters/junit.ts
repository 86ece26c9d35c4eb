// The format of Vitest's `junit` reporter (packages/vitest/src/node/reporters/junit.ts).
import { hostname } from 'node:os';
import { basename } from 'node:path';
import type { Untyped } from '../../common/reporters/custom.js';
import { ancestorsOf, type FileTask, type Task, testsIn } from './tasks.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '"': '&quot;', "'": '&apos;', '<': '&lt;', '>': '&gt;' };
/** What XML 1.0 forbids or discourages. With this flag a surrogate matches only if it is alone. */
const UNFIT = /(?![\t\n\r\x85])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}\ufffd]/gu;

const escaped = (value: unknown): string =>
  String(value)
    .replace(/[&"'<>]/g, (sign) => ENTITIES[sign] as string)
    .replace(UNFIT, '');

/** A line of text, which is not indented, or the lines of an element. */
type Content = { text: string } | string;

function element(name: string, attributes: Record<string, unknown>, children: Content[]): Content[] {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escaped(value)}"`,
  );
  const inner = children.map((child) => (typeof child === 'string' ? `    ${child}` : child));
  return [`<${name}${pairs.join('')}>`, ...inner, `</${name}>`];
}

const seconds = (tasks: Task[]): number =>
  Number((tasks.reduce((sum, { result }) => sum + (result?.duration ?? 0), 0) / 1000).toFixed(6));
const countFailed = (tasks: Task[]): number => tasks.filter(({ result }) => result?.state === 'fail').length;

/** A template is a function, or a text with the names of its variables in braces. */
function fill(template: Untyped, variables: Record<string, string>): string | undefined {
  if (typeof template === 'function') return template(variables);
  return template?.replace(/\{(\w+)\}/g, (whole: string, key: string) => variables[key] ?? whole);
}

function variablesOf({ name, filepath, projectName = '' }: FileTask): Record<string, string> {
  return { filename: name, filepath, basename: basename(filepath), displayName: projectName };
}

function caseOf(task: Task, options: Untyped): Content[] {
  const { file, logs, result, mode } = task;
  const { ancestorSeparator = ' > ', includeConsoleOutput = true, stackTrace = true } = options;
  const groups = ancestorsOf(task);
  const variables = {
    ...variablesOf(file),
    classname: groups.join(ancestorSeparator),
    title: task.name,
    suitename: groups[0] ?? '',
  };
  const attributes = {
    classname: fill(options.classnameTemplate, variables) ?? options.classname ?? file.name,
    file: options.addFileAttribute ? file.name : undefined,
    name: fill(options.titleTemplate, variables) ?? [...groups, task.name].join(ancestorSeparator),
    time: seconds([task]),
  };
  const output = includeConsoleOutput ? logs.map(({ content }) => ({ text: escaped(content) })) : [];
  return element('testcase', attributes, [
    ...(output.length > 0 ? element('system-out', {}, output) : []),
    ...(mode === 'run' ? [] : ['<skipped/>']),
    ...(result?.errors ?? []).flatMap(({ message, name, stack }) =>
      element('failure', { message, type: name }, stackTrace ? [{ text: escaped(stack) }] : []),
    ),
  ]);
}

/** A file that failed outside its tests is a case too. */
const casesOf = (file: FileTask): Task[] => [...testsIn(file), ...(file.result?.errors ? [file] : [])];

function suiteOf(file: FileTask, options: Untyped): Content[] {
  const cases = casesOf(file);
  const title = file.tasks.find(({ type }) => type === 'suite')?.name ?? basename(file.filepath);
  const attributes = {
    name: fill(options.suiteNameTemplate, { ...variablesOf(file), title }) ?? file.name,
    timestamp: new Date().toISOString(),
    hostname: options.hostname || hostname(),
    tests: cases.length,
    failures: countFailed(cases),
    errors: 0,
    skipped: cases.filter(({ mode }) => mode !== 'run').length,
    time: seconds([file]),
  };
  return element(
    'testsuite',
    attributes,
    cases.flatMap((task) => caseOf(task, options)),
  );
}

export function formatJunit(files: FileTask[], options: Untyped): string {
  const cases = files.flatMap(casesOf);
  const name = options.suiteName || 'vitest tests';
  const attributes = { name, tests: cases.length, failures: countFailed(cases), errors: 0, time: seconds(files) };
  const lines = element(
    'testsuites',
    attributes,
    files.flatMap((file) => suiteOf(file, options)),
  );
  return [
    '<?xml version="1.0" encoding="UTF-8" ?>',
    ...lines.map((line) => (typeof line === 'string' ? line : line.text)),
    '',
  ].join('\n');
}
