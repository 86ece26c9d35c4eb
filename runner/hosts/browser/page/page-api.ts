// The `page` of `everycheck/browser`, and the picture of a failure.

import { show } from '../../../../src/failure/show.js';
import type { ClickOptions, Page } from '../../../browser.js';
import type { Attempt } from '../../../engine/attempt.js';
import type { Area, Size } from '../protocol.js';
import { NativePromise, setTimeout } from './originals.js';
import { bridge, call, setup } from './server.js';

const SCREENSHOT_MS = 5000;
const { requestAnimationFrame, frameElement } = window;

/** An element's opening tag. */
const tagOf = (element: Element): string => (element.cloneNode() as Element).outerHTML.replace(/<\/[\w-]+>$/, '');

function requireElement(method: string, given: unknown): HTMLElement {
  const element = given as HTMLElement | null | undefined;
  if (element?.nodeType !== 1) throw new TypeError(`page.${method} takes an element, not ${show(given)}.`);
  if (!element.isConnected) throw new Error(`page.${method}: ${tagOf(element)} is not in the document.`);
  return element;
}

/** Where an element lies in the page's window, through any frames around it. */
function areaOf(element: Element): Area {
  const { x, y, width, height } = element.getBoundingClientRect();
  const frame = element.ownerDocument.defaultView?.frameElement as HTMLElement | null;
  if (!frame) return { x, y, width, height };
  const outer = areaOf(frame);
  const scale = outer.width / frame.offsetWidth;
  return {
    ...{ x: outer.x + (frame.clientLeft + x) * scale, y: outer.y + (frame.clientTop + y) * scale },
    ...{ width: width * scale, height: height * scale },
  };
}

function bringIntoView(method: string, given: unknown): HTMLElement {
  const element = requireElement(method, given);
  element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
  const { width, height } = element.getBoundingClientRect();
  if (width === 0 || height === 0) throw new Error(`page.${method}: ${tagOf(element)} is hidden, or has no size.`);
  return element;
}

/** The middle of what can be seen of an element's first box, in the page's window. */
function pointOn(method: string, given: unknown): [x: number, y: number] {
  const element = bringIntoView(method, given);
  const whole = element.getBoundingClientRect();
  const box = [...element.getClientRects()].find(({ width, height }) => width > 0 && height > 0) ?? whole;
  const { innerWidth, innerHeight } = element.ownerDocument.defaultView ?? window;
  const x = (Math.max(box.left, 0) + Math.min(box.right, innerWidth)) / 2;
  const y = (Math.max(box.top, 0) + Math.min(box.bottom, innerHeight)) / 2;
  const hit = (element.getRootNode() as Document | ShadowRoot).elementFromPoint(x, y);
  if (!hit) throw new Error(`page.${method}: ${tagOf(element)} cannot be scrolled into view.`);
  const isThroughLabel = hit.closest('label')?.control === element;
  if (!element.contains(hit) && !isThroughLabel && !hit.assignedSlot)
    throw new Error(`page.${method}: the mouse would reach ${tagOf(hit)}, and not ${tagOf(element)}.`);
  const area = areaOf(element);
  const scale = area.width / whole.width;
  return [area.x + (x - whole.x) * scale, area.y + (y - whole.y) * scale];
}

/** `given` is a text, with or without the element that is to have the focus. */
async function sendKeys(method: 'type' | 'press', given: unknown[]): Promise<void> {
  const text = given.at(-1);
  if (typeof text !== 'string') throw new TypeError(`page.${method} takes a text, not ${show(text)}.`);
  if (given.length > 1) {
    const element = requireElement(method, given[0]);
    element.focus();
    if (!element.matches(':focus-within')) throw new Error(`page.${method}: ${tagOf(element)} cannot take the focus.`);
  }
  await call(method, [text]);
}

export const page: Page = {
  async click(element, { button = 'left', count = 1 }: ClickOptions = {}) {
    await call('click', [...pointOn('click', element), button, count]);
  },
  hover: async (element) => call('hover', pointOn('hover', element)),
  type: (...given: unknown[]) => sendKeys('type', given),
  press: (...given: unknown[]) => sendKeys('press', given),
  async viewport(first: number | Size, second?: number) {
    const { width, height = 0 } = typeof first === 'object' ? first : { width: first, height: second };
    if (![width, height].every((length) => Number.isInteger(length) && length > 0))
      throw new TypeError('page.viewport takes a width and a height, in whole pixels.');
    await bridge.resize({ width, height });
    // Events for the new size, and observers of it, come with the next frame.
    await new NativePromise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  },
  async screenshot(element) {
    const area = areaOf(element === undefined ? (frameElement as Element) : bringIntoView('screenshot', element));
    return Uint8Array.from(atob(await call<string>('screenshot', [area])), (character) => character.charCodeAt(0));
  },
};

/** An empty page is worth no picture, and one that cannot be taken changes no verdict. */
export async function takeScreenshot(attempt: Attempt): Promise<void> {
  if (!document.body?.hasChildNodes()) return;
  const { project = '', file: testFile } = setup.assignment;
  const key = `${project} ${testFile} ${attempt.id}`;
  const file = await NativePromise.race([
    call<string>('saveScreenshot', [key, areaOf(frameElement as Element)]).catch(() => undefined),
    new NativePromise<undefined>((resolve) => setTimeout(resolve, SCREENSHOT_MS)),
  ]);
  if (file) attempt.send({ type: 'screenshot', id: attempt.id, file });
}
