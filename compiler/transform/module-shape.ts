/** One module that a file imports from. */
export interface ModuleRequest {
  specifier: string;
  /** The exports that must exist there. */
  names: string[];
  line: number;
  column: number;
}

/** What a loader must know of an ES module to link it, before any of it runs. */
export interface ModuleShape {
  requests: ModuleRequest[];
  /** Exports that are another module's: the name here, the index of the request, and the name there or `*`. */
  forwards: [exported: string, request: number, imported: string][];
  /** The requests of `export * from`. */
  stars: number[];
  /** Whether it awaits at its top level. */
  isAsync: boolean;
  /** Whether it mocks modules before its imports, which are then linked only once it has. */
  hoists?: boolean;
}

/** Modules whose exports never change, so that importers may hold them in constants. */
export function isConstantModule(specifier: string): boolean {
  return /^(everycheck(-core)?(\/test|\/internal\/explain)?|vitest|@jest\/globals)$/.test(specifier);
}
