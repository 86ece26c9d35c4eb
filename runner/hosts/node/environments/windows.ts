// How each package makes a window, and lets go of it.

// biome-ignore lint/suspicious/noExplicitAny: they are the project's own copies, of any version
type Untyped = any;

export type DomWindow = Record<string, Untyped>;

export interface WindowMaker {
  /** The export that makes windows. */
  entry: string;
  /** `options` are the package's own. */
  open(exports: Untyped, options: Record<string, unknown>): DomWindow;
  close(window: DomWindow): unknown;
}

const URL = 'http://localhost:3000/';

/** `fetch` takes only Node's `AbortSignal`, so that one stays global, and jsdom's listeners are taught to take it too. */
function acceptNodeSignals({ EventTarget: { prototype }, AbortController: WindowController }: DomWindow): void {
  const { addEventListener: add } = prototype;
  prototype.addEventListener = function addEventListener(...given: [string, unknown, { signal?: unknown }?]): unknown {
    const signal = given[2]?.signal;
    if (!(signal instanceof AbortSignal)) return add.apply(this, given);
    const controller = new WindowController();
    if (signal.aborted) controller.abort(signal.reason);
    else signal.addEventListener('abort', () => controller.abort(signal.reason));
    return add.call(this, given[0], given[1], { ...given[2], signal: controller.signal });
  };
}

export const WINDOW_MAKERS: Record<string, WindowMaker> = {
  jsdom: {
    entry: 'JSDOM',
    open({ JSDOM }, { html = '<!DOCTYPE html>', ...options }) {
      const dom = new JSDOM(html, { url: URL, pretendToBeVisual: true, runScripts: 'dangerously', ...options });
      acceptNodeSignals(dom.window);
      return Object.assign(dom.window, { jsdom: dom });
    },
    close: (window) => window.close(),
  },
  'happy-dom': {
    entry: 'GlobalWindow',
    open: ({ GlobalWindow }, options) => new GlobalWindow({ url: URL, console, ...options }),
    close: (window) => (window.happyDOM.close ? window.happyDOM.close() : window.happyDOM.cancelAsync()),
  },
};
