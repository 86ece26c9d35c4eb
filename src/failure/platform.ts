/** Node's `process`, or nothing in a browser. Looked up on use, so that loading has no side effect. */
export function nodeProcess(): NodeJS.Process | undefined {
  const candidate: Partial<NodeJS.Process> | undefined = globalThis.process;
  // Bundlers supply a partial `process`; this function marks the real one.
  return candidate?.getBuiltinModule && (candidate as NodeJS.Process);
}
