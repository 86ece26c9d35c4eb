// `everycheck/browser`. A page serves that name itself; this module is what Node loads, and what editors read.

/** An element of the test's document. The type needs no `dom` library. */
export interface PageElement {
  getBoundingClientRect(): { x: number; y: number; width: number; height: number };
}

export interface ClickOptions {
  button?: 'left' | 'middle' | 'right' | undefined;
  /** 2 is a double click. */
  count?: number | undefined;
}

export interface Page {
  /** Clicks the middle of an element. It throws if the element is hidden, or another lies over it. */
  click(element: PageElement, options?: ClickOptions): Promise<void>;
  /** Moves the mouse to the middle of an element. */
  hover(element: PageElement): Promise<void>;
  /** Types a text key by key, into an element or else into the one that has the focus. */
  type(element: PageElement, text: string): Promise<void>;
  type(text: string): Promise<void>;
  /** Presses a key such as `Enter`, or a combination such as `Shift+Tab`. */
  press(key: string): Promise<void>;
  press(element: PageElement, key: string): Promise<void>;
  /** Resizes the window for the rest of the file, in CSS pixels. It starts at 1280 by 720. */
  viewport(width: number, height: number): Promise<void>;
  viewport(size: { width: number; height: number }): Promise<void>;
  /** A PNG picture of an element, or of the window. */
  screenshot(element?: PageElement): Promise<Uint8Array>;
}

function refuse(): never {
  throw new Error(
    'page needs a browser. Run with --environment chromium, or begin the file with // @environment chromium',
  );
}

/**
 * Real input and pictures, for a test that runs in a browser.
 * @example await page.click(document.querySelector('button')!);
 */
export const page: Page = {
  click: refuse,
  hover: refuse,
  type: refuse,
  press: refuse,
  viewport: refuse,
  screenshot: refuse,
};
