import type { Browser, BrowserType } from 'playwright-core';
import {
  type CdpSession,
  CHROMIUM_FLAGS,
  type Driver,
  type DriverPage,
  type PlaywrightOptions,
  UNUSED_FEATURES,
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
    hasOpenedOthers: async () => context.pages().length > 1,
    openCdp: () => context.newCDPSession(page) as Promise<unknown> as Promise<CdpSession>,
    close: () => context.close(),
  };
}

/**
 * Chromium heeds only the last `--disable-features`, so ours must repeat Playwright's. Playwright shows its flags only in
 * the error for a program that has refused them, as Node does at once.
 */
async function chromiumFlagsOf(type: BrowserType, hasWindows: boolean): Promise<string[]> {
  const refusal = hasWindows && (await type.launch({ executablePath: process.execPath }).catch(String));
  const disabling = /--disable-features=[\w,]+/.exec(`${refusal}`)?.[0];
  return disabling ? [...CHROMIUM_FLAGS, `${disabling},${UNUSED_FEATURES}`] : CHROMIUM_FLAGS;
}

export async function launchWithPlaywright(
  type: BrowserType,
  path: string | undefined,
  isHeaded: boolean,
  options: PlaywrightOptions,
): Promise<Driver> {
  const { launch: given = {}, connect } = options;
  // Playwright's own headless build has no windows.
  const hasWindows = !connect && !isHeaded && !!(path ?? given.executablePath ?? given.channel);
  const flags = type.name() === 'chromium' ? await chromiumFlagsOf(type, hasWindows) : [];
  const launch = {
    ...given,
    ...(path && { executablePath: path }),
    headless: !isHeaded,
    args: [...flags, ...(given.args ?? [])],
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
