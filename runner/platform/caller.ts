const NativeError = Error;
const { captureStackTrace } = Error;

/** The file of the code that called `callee`, which is running. */
export function callerOf(callee: (...given: never[]) => unknown): string {
  const { prepareStackTrace, stackTraceLimit } = NativeError;
  const holder: { stack?: unknown } = {};
  // It does not throw where a test has frozen `Error`.
  const configure = (prepare: unknown, limit: number): unknown =>
    Reflect.set(NativeError, 'prepareStackTrace', prepare) && Reflect.set(NativeError, 'stackTraceLimit', limit);
  configure((_: Error, [site]: NodeJS.CallSite[]) => site?.getFileName(), 1);
  captureStackTrace(holder, callee);
  const file = holder.stack;
  configure(prepareStackTrace, stackTraceLimit);
  return typeof file === 'string' ? file : '';
}

/** Whether a file is of a package that Node bundles, such as the one behind `fetch`. Those are loaded only once. */
export function isBundledWithNode(file: string): boolean {
  return file.startsWith('node:internal/deps/');
}
