import type { Browser, BrowserType } from 'playwright-core';
import {
  type CdpSession,
  CHROMIUM_FLAGS,
  type Driver,
  type DriverPage,
  type PlaywrightOptions,
  WINDOW,
} from './driver.js';

async function openPage(browser: Browser, options: PlaywrightOptions): Promise<DriverPage> {
  const context = await browser.newContext({ viewport: WINDOW, ...options.context, ignoreHTTPSErrors: true });
  if (options.actionTimeout !== undefined) context.setDefaultTimeout(options.actionTimeout);
  const page = await context.newPage();
  return {
    keyboard: page.keyboard,
    playwright: { page, context },
    goto: (url) => page.goto(url, { waitUntil: 'commit' }),
    resize: (size) => page.setViewportSize(size),
    moveMouse: (x, y) => page.mouse.move(x, y),
    click: (x, y, button, clickCount) => page.mouse.click(x, y, { button, clickCount }),
    screenshot: (clip) => page.screenshot({ clip }),
    async dropCookiesBut(kept) {
      const names = new Set((await context.cookies()).map(({ name }) => name));
      for (const name of names) if (name !== kept) await context.clearCookies({ name: name || /^$/ });
    },
    openCdp: () => context.newCDPSession(page) as Promise<unknown> as Promise<CdpSession>,
    close: () => context.close(),
  };
}

export async function launchWithPlaywright(
  type: BrowserType,
  path: string | undefined,
  isHeaded: boolean,
  options: PlaywrightOptions,
): Promise<Driver> {
  const { launch: given = {}, connect } = options;
  const launch = {
    ...given,
    ...(path && { executablePath: path }),
    headless: !isHeaded,
    args: [...(type.name() === 'chromium' ? CHROMIUM_FLAGS : []), ...(given.args ?? [])],
  };
  const headers = { 'x-playwright-launch-options': JSON.stringify(launch) };
  const browser = await (connect ? type.connect(connect.wsEndpoint, { headers, ...connect }) : type.launch(launch));
  return {
    get isConnected() {
      return browser.isConnected();
    },
    openPage: () => openPage(browser, options),
  };
}
