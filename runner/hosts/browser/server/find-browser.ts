// Chooses the browser's program, and the library that drives it. Nothing is ever downloaded.
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import type { BrowserType } from 'playwright-core';
import { isFile } from '../../../../compiler/project/read-text.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { BrowserSettings } from '../../../protocol/browser.js';
import type { Driver, PlaywrightOptions } from './driver.js';
import { launchWithPlaywright } from './playwright.js';
import { launchWithPuppeteer } from './puppeteer.js';

/** Names to look for on the PATH, and places where installers put them off it. */
const PROGRAMS: Record<string, string[]> = {
  chromium: [
    ...['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:/Program Files/Google/Chrome/Application/chrome.exe',
  ],
  firefox: [
    ...['firefox', 'firefox-esr'],
    '/Applications/Firefox.app/Contents/MacOS/firefox',
    'C:/Program Files/Mozilla Firefox/firefox.exe',
  ],
};

function findProgram(browser: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const placesOf = (name: string): string[] =>
    name.includes('/') ? [name] : folders.map((folder) => join(folder, name + suffix));
  return PROGRAMS[browser]?.flatMap(placesOf).find(isFile);
}

/** The main file of the first of these packages that is installed. */
export function findPackage(names: string[], folders: string[]): string | undefined {
  return names.flatMap((name) => folders.flatMap((folder) => resolvePackage(name, folder, 'require') ?? []))[0];
}

/**
 * Gives the function that starts the browser, or throws an error that says what to install. With `forPlaywright`, the
 * configuration asks for that driver, and its own build of the browser comes before the one on the PATH.
 */
export function findBrowser(
  { name, path: given, isHeaded = false }: BrowserSettings,
  folders: string[],
  forPlaywright: PlaywrightOptions | undefined,
): () => Promise<Driver> {
  if (given && !isFile(given)) throw new Error(`--browser-path names ${given}, which is no file`);
  const playwright = findPackage(['playwright', 'playwright-core', '@playwright/test'], folders);
  const puppeteer = forPlaywright ? undefined : findPackage(['puppeteer-core', 'puppeteer'], folders);
  const path = given ?? findProgram(name);
  const load = createRequire(import.meta.url);
  if (puppeteer && path && (name === 'firefox' || !playwright))
    return () => launchWithPuppeteer(load(puppeteer), name, path, isHeaded);
  const driver = forPlaywright ? 'playwright' : name === 'firefox' ? 'puppeteer-core' : 'playwright-core';
  const noDriver = new Error(`tests in ${name} need a driver. Run: npm install --save-dev ${driver}`);
  if (!playwright && !puppeteer) throw noDriver;
  const type: BrowserType | undefined = playwright && load(playwright)[name];
  const { launch, connect } = forPlaywright ?? {};
  const isConfigured = !!(connect ?? launch?.executablePath ?? launch?.channel);
  const hasOwnBuild = !!type && isFile(type.executablePath());
  const usable = name === 'chromium' ? path : given;
  if (type && (usable || isConfigured || hasOwnBuild)) {
    const chosen = given ?? (isConfigured || (forPlaywright && hasOwnBuild) ? undefined : usable);
    return () => launchWithPlaywright(type, chosen, isHeaded, forPlaywright ?? {});
  }
  if (path && !forPlaywright) throw noDriver;
  const remedy = `npx ${forPlaywright ? 'playwright' : 'playwright-core'} install ${name}`;
  if (forPlaywright && name !== 'chromium') throw new Error(`Playwright has no ${name}. Run: ${remedy}`);
  throw new Error(`${name} is not on the PATH. Install it, name it with --browser-path, or run: ${remedy}`);
}
