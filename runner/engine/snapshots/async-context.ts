const BOOKKEEPING = /^(async_id_symbol|trigger_async_id_symbol|kResourceStore)$/;

/**
 * A plugin for pretty-format that prints nothing itself. To follow a test's context, Node before 24 hangs counters
 * and all of the runner's state on each promise and timer. This takes them out of sight before one is printed.
 */
export const HIDES_ASYNC_CONTEXT = {
  test(value: unknown): boolean {
    if (typeof value !== 'object' || value === null) return false;
    for (const key of Object.getOwnPropertySymbols(value))
      if (BOOKKEEPING.test(key.description ?? '')) Reflect.defineProperty(value, key, { enumerable: false });
    return false;
  },
  serialize: (): string => '',
};
