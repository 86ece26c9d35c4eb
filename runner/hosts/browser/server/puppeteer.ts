// Playwright drives only its own build of Firefox. Puppeteer drives any, by WebDriver BiDi.
import type { Browser, KeyInput, PuppeteerNode } from 'puppeteer-core';
import { type CdpSession, CHROMIUM_FLAGS, type Driver, type DriverPage, UNUSED_FEATURES, WINDOW } from './driver.js';

/** Mocks of modules are added to a document that has already loaded some. */
const FIREFOX_PREFERENCES = { 'dom.multiple_import_maps.enabled': true };

async function openPage(browser: Browser): Promise<DriverPage> {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  const { keyboard, mouse } = page;
  page.on('dialog', (dialog) => dialog.dismiss().catch(() => undefined));
  return {
    keyboard: {
      down: (key) => keyboard.down(key as KeyInput),
      up: (key) => keyboard.up(key as KeyInput),
      type: (text) => keyboard.type(text),
    },
    goto: (url) => page.goto(url, { waitUntil: 'domcontentloaded' }),
    resize: (size) => page.setViewport(size),
    moveMouse: (x, y) => mouse.move(x, y),
    click: (x, y, button, count) => mouse.click(x, y, { button, count }),
    screenshot: (clip) => page.screenshot({ clip, captureBeyondViewport: false }),
    async dropCookiesBut(kept) {
      const others = (await context.cookies()).filter(({ name }) => name !== kept);
      if (others.length > 0) await context.deleteCookie(...others);
    },
    hasOpenedOthers: async () => (await context.pages()).length > 1,
    openCdp: () => page.createCDPSession() as Promise<unknown> as Promise<CdpSession>,
    close: () => context.close(),
  };
}

export async function launchWithPuppeteer(
  puppeteer: Pick<PuppeteerNode, 'launch'>,
  name: string,
  executablePath: string,
  isHeaded: boolean,
): Promise<Driver> {
  // Chromium refuses to start as the superuser with its sandbox on.
  const args = [
    ...CHROMIUM_FLAGS,
    `--disable-features=${UNUSED_FEATURES}`,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const browser = await puppeteer.launch({
    ...{ executablePath, headless: !isHeaded, defaultViewport: WINDOW, networkEnabled: false },
    ...(name === 'firefox' ? { browser: 'firefox', extraPrefsFirefox: FIREFOX_PREFERENCES } : { args, pipe: true }),
  });
  return {
    get isConnected() {
      return browser.connected;
    },
    pid: browser.process()?.pid,
    openPage: () => openPage(browser),
  };
}
