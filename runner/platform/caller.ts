type Callee = (...given: never[]) => unknown;

const NativeError = Error;
const { captureStackTrace } = Error;
const { set } = Reflect;

function filesOf(_: Error, sites: NodeJS.CallSite[]): string[] {
  const files: string[] = [];
  for (let index = 0; index < sites.length; index++) files[index] = sites[index]?.getFileName() ?? '';
  return files;
}

/** The files of the calls that led to `callee`, which is running, innermost first. */
export function filesOnStack(callee: Callee, most: number): string[] {
  const { prepareStackTrace, stackTraceLimit } = NativeError;
  const holder: { stack?: unknown } = {};
  // Neither throws where a test has frozen `Error`.
  set(NativeError, 'prepareStackTrace', filesOf);
  set(NativeError, 'stackTraceLimit', most);
  captureStackTrace(holder, callee);
  const { stack } = holder;
  set(NativeError, 'prepareStackTrace', prepareStackTrace);
  set(NativeError, 'stackTraceLimit', stackTraceLimit);
  return typeof stack === 'object' ? (stack as string[]) : [];
}

/** The file of the code that called `callee`. */
export function callerOf(callee: Callee): string {
  return filesOnStack(callee, 1)[0] ?? '';
}

/** Whether a file is of a package that Node bundles, such as the one behind `fetch`. Those are loaded only once. */
export function isBundledWithNode(file: string): boolean {
  return file.startsWith('node:internal/deps/');
}
