import { describeFailure, type ShownValue } from './describe.js';
import { watchUncaught } from './uncaught.js';

export type { ShownValue };

const BRAND = 'everycheck.error';

/**
 * What a failed `check`, `ensure` or `assert` throws. Uncaught, it ends the process with its `code`.
 * @example if (error instanceof CheckError) console.log(error.code, error.line);
 */
export class CheckError extends Error {
  override name = 'CheckError';
  code: number;
  declare file?: string;
  declare line?: number;
  declare column?: number;
  /** The condition's text, where a transform supplied it. */
  declare source?: string;
  values: ShownValue[] = [];
  /** What a predicate such as `equal` found. */
  declare detail?: string;

  constructor(message = 'Check failed.', options?: { code?: number | undefined; cause?: unknown }) {
    super(message, options);
    this.code = options?.code ?? 1;
    Object.defineProperty(this, Symbol.for(BRAND), { __proto__: null, value: true } as PropertyDescriptor);
    watchUncaught((error) => {
      if (!(error instanceof CheckError)) return undefined;
      console.error(`CheckError: ${describeFailure(error)}`);
      return error.code;
    });
  }

  /** Recognises errors from any copy of this package, since a dependency may bring its own. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary meaning of instanceof
    return this === CheckError ? Symbol.for(BRAND) in Object(value) : super[Symbol.hasInstance](value);
  }
}
