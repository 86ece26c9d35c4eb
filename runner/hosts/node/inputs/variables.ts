import { SafeSet } from '../../../engine/unpatched.js';

const { ownKeys, getOwnPropertyDescriptor, set } = Reflect;

/** Notes the environment variables that are read from now until the file's changes to the process are put back. */
export class Variables {
  readonly names = new SafeSet<string>();
  areListed = false;
  private isObserving = false;

  /** Without a name, the list of all names was read. */
  note(name: string | undefined): void {
    if (name === undefined) this.areListed = true;
    else this.names.add(name);
  }

  observe(): void {
    if (this.isObserving) return;
    this.isObserving = true;
    const { env } = process;
    const note = (key: string | symbol): void => {
      if (typeof key === 'string') this.names.add(key);
    };
    const observed = new Proxy(env, {
      get(_, key) {
        note(key);
        return Reflect.get(env, key);
      },
      has(_, key) {
        note(key);
        return key in env;
      },
      getOwnPropertyDescriptor: (_, key) => {
        // Listing the names asks this of every variable, and reads none.
        if (!this.areListed) note(key);
        return getOwnPropertyDescriptor(env, key);
      },
      ownKeys: () => {
        this.areListed = true;
        return ownKeys(env);
      },
      set: (_, key, value) => set(env, key, value),
    });
    process.env = observed;
    // It refuses a proxy.
    globalThis.structuredClone = new Proxy(structuredClone, {
      apply: (clone, _, given) => (given[0] === observed ? { ...observed } : Reflect.apply(clone, globalThis, given)),
    });
  }
}
