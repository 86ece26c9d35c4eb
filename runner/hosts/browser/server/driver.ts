// What the server needs of a library that drives a browser.
import type { BrowserContext, Page } from 'playwright-core';
import type { Area, Size } from '../protocol.js';

export interface CdpSession {
  // biome-ignore lint/suspicious/noExplicitAny: each method of the protocol has a result of its own
  send(method: string, parameters?: object): Promise<any>;
  on(event: string, listener: (payload: unknown) => void): unknown;
}

/** A page that shares no storage with any other. */
export interface DriverPage {
  readonly keyboard: Record<'down' | 'up' | 'type', (text: string) => Promise<void>>;
  /** Present where Playwright is the driver. */
  readonly playwright?: { page: Page; context: BrowserContext };
  goto(url: string): Promise<unknown>;
  resize(size: Size): Promise<void>;
  moveMouse(x: number, y: number): Promise<void>;
  click(x: number, y: number, button: 'left' | 'middle' | 'right', count: number): Promise<void>;
  /** Of the window, or of an area of it. */
  screenshot(area?: Area): Promise<Uint8Array>;
  dropCookiesBut(name: string): Promise<void>;
  hasOpenedOthers(): Promise<boolean>;
  /** Only in Chromium. */
  openCdp(): Promise<CdpSession>;
  close(): Promise<void>;
}

export interface Driver {
  readonly isConnected: boolean;
  /** Present for a browser that does not end by itself when this process is killed. */
  readonly pid?: number | undefined;
  openPage(): Promise<DriverPage>;
}

/** What another runner's configuration has for Playwright. */
export interface PlaywrightOptions {
  launch?: { executablePath?: string; channel?: string; args?: string[] } | undefined;
  context?: object | undefined;
  connect?: { wsEndpoint: string } | undefined;
  actionTimeout?: number | undefined;
}

export const WINDOW: Size = { width: 1280, height: 720 };

/** Even headless, Chromium draws these for the address bar of each window, which takes longer than most files do. */
export const UNUSED_FEATURES = 'WebUIOmniboxPopup,WebUIOmniboxAimPopup';

/** Both drivers turn off the rest of Chromium's own traffic. */
export const CHROMIUM_FLAGS = ['--disable-quic'];
