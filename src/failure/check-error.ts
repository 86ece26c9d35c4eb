import { describeFailure, type ShownValue } from './describe.js';
import { callersOf } from './place.js';
import { watchUncaught } from './uncaught.js';

export type { ShownValue };

/** The function that failed. `errorStop` and a checker count as `check`. */
export type CheckKind = 'check' | 'ensure' | 'assert';

export interface CheckErrorOptions {
  code?: number | undefined;
  cause?: unknown;
}

const BRAND = /* @__PURE__ */ Symbol.for('everycheck.error');

/**
 * What a failed `check`, `ensure` or `assert` throws. Uncaught, it ends the process with its `code`.
 * @example if (error instanceof CheckError) console.log(error.code, error.line);
 */
export class CheckError extends Error {
  override name = 'CheckError';
  kind: CheckKind = 'check';
  code: number;
  declare file?: string;
  declare line?: number;
  declare column?: number;
  /** The condition's text, where a transform supplied it. */
  declare source?: string;
  values: ShownValue[] = [];
  /** What a predicate such as `equal` found. */
  declare detail?: string;

  constructor(message = 'Check failed.', options?: CheckErrorOptions) {
    super(message, options);
    this.code = options?.code ?? 1;
    Reflect.defineProperty(this, BRAND, { __proto__: null, value: true } as PropertyDescriptor);
    watchUncaught((error) => {
      if (!(error instanceof CheckError)) return undefined;
      console.error(`CheckError: ${describeFailure(error, callersOf(error))}`);
      return error.code;
    });
  }

  /** Recognises errors from any copy of this package, since a dependency may bring its own. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary meaning of instanceof
    return this === CheckError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }
}
