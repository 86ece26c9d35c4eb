// Vitest's browser mode: a project for each of its instances, and what their server is told.
import { resolve } from 'node:path';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { BrowserOptions } from '../options.js';
import { type Configuration, DEFAULT_INCLUDE, defaultExcludeOf, mergeConfig, withoutUndefined } from './defaults.js';
import { override } from './overrides.js';
import type { ResolvedProject } from './resolve-project.js';
import { variablesOf } from './variables.js';

/** The keys of an instance that belong under `browser`. Any other is one of `test` (node/projects/resolveProjects.ts). */
const OF_BROWSER =
  /^(locators|viewport|testerHtmlPath|headless|screenshot(Directory|Failures)|provider|launch|context|connect)$/;

const DEFAULTS = { testTimeout: 15_000, hookTimeout: 30_000 };

function instanceOf(
  project: ResolvedProject,
  { browser: name, name: given, ...instance }: Configuration,
): ResolvedProject {
  if (!name) throw new ConfigurationError('each entry of Vitest\'s option "browser.instances" must name its "browser"');
  const entries = Object.entries(withoutUndefined(instance));
  const ofBrowser = Object.fromEntries(entries.filter(([key]) => OF_BROWSER.test(key)));
  const ofTest = Object.fromEntries(entries.filter(([key]) => !OF_BROWSER.test(key)));
  const { browser, ...own } = project.test;
  const { version } = project.origin.release;
  const lists = { include: DEFAULT_INCLUDE, exclude: defaultExcludeOf(version), includeSource: [] };
  // An instance's own list takes the place of the project's. In Vitest 3 it is added to it.
  for (const [key, usual] of Object.entries(lists))
    if (ofTest[key]?.length) own[key] = version < 4 ? (own[key] ?? usual) : [];
  const locators = { ...browser.locators, ...ofBrowser.locators };
  const test: Configuration = {
    ...DEFAULTS,
    ...withoutUndefined(mergeConfig(own, ofTest)),
    browser: { ...browser, ...ofBrowser, locators, name },
  };
  if (browser.fileParallelism === false) test.fileParallelism = false;
  return { ...project, name: given ?? name, value: { ...project.value, test }, test };
}

/** `--browser` and its kin reach those projects of a list that have options for a browser. */
export function withBrowserFlags(project: ResolvedProject, { browser }: Configuration): ResolvedProject {
  return browser && project.test.browser ? { ...project, test: override(project.test, { browser }) } : project;
}

/** The projects that one stands for. One that has no name of its own gives none to its instances. */
export function instancesOf(project: ResolvedProject, isNamed: boolean): ResolvedProject[] {
  const { enabled, name, instances = [] } = project.test.browser ?? {};
  if (!enabled) return [project];
  const chosen: Configuration[] = instances.filter(({ browser }: Configuration) => !name || browser === name);
  // Vitest 3 still takes one browser by its name.
  if (chosen.length === 0 && name && project.origin.release.version < 4)
    return [instanceOf(project, { browser: name, name: project.name })];
  if (chosen.length === 0) return [project];
  const nameOf = ({ browser }: Configuration): string => (isNamed ? `${project.name} (${browser})` : browser);
  return chosen.map((each) => ({ ...instanceOf(project, { name: nameOf(each), ...each }), parentName: project.name }));
}

/** Why the files of a project in browser mode cannot be run, if they cannot. */
export function browserRefusalOf({ test, origin }: ResolvedProject): string | undefined {
  const { enabled, provider, name, instances = [], testerScripts, orchestratorScripts } = test.browser ?? {};
  if (!enabled) return undefined;
  const providerName = provider?.name ?? provider ?? 'preview';
  const isKnown =
    name && (origin.release.version < 4 || instances.some(({ browser }: Configuration) => browser === name));
  const problem =
    (origin.release.version < 3 && `in Vitest ${origin.release.version}`) ||
    (providerName !== 'playwright' && `with the provider "${providerName}", but only with Playwright's`) ||
    (!isKnown && 'without an entry in "browser.instances"') ||
    (!/^(chromium|firefox|webkit)$/.test(name) && `in the browser "${name}"`) ||
    (testerScripts?.length && 'with "browser.testerScripts"') ||
    (orchestratorScripts?.length && 'with "browser.orchestratorScripts"') ||
    (provider.options?.persistentContext && 'with "persistentContext", since each file starts with empty storage');
  return problem
    ? `Vitest's browser mode is not supported ${problem}. Leave this project out with --project.`
    : undefined;
}

function playwrightOptionsOf({ provider, providerOptions, ...browser }: Configuration): BrowserOptions['playwright'] {
  if (typeof provider === 'object') {
    const { launchOptions: launch, contextOptions: context, connectOptions: connect, actionTimeout } = provider.options;
    return { launch, context, connect, actionTimeout };
  }
  const {
    launch,
    context: { actionTimeout, ...context } = {} as Configuration,
    connect,
  } = { ...providerOptions, ...browser };
  return { launch, context, actionTimeout, connect: connect && { ...connect.options, wsEndpoint: connect.wsEndpoint } };
}

/** With the defaults of node/config/resolveConfig.ts. */
export function browserOptionsOf(project: ResolvedProject): BrowserOptions | undefined {
  const { test, root, origin } = project;
  if (!test.browser?.enabled || browserRefusalOf(project)) return undefined;
  const { name, viewport, locators, testerHtmlPath, screenshotDirectory, screenshotFailures = true } = test.browser;
  const isFifth = origin.release.version >= 5;
  return {
    ...{ name, screenshotFailures },
    viewport: { width: 414, height: 896, ...viewport },
    locators: { testIdAttribute: 'data-testid', exact: isFifth, errorFormat: 'all', ...withoutUndefined(locators) },
    testerHtmlPath: testerHtmlPath && resolve(root, testerHtmlPath),
    screenshotDirectory: screenshotDirectory && resolve(root, screenshotDirectory),
    attachmentsDir: resolve(root, test.attachmentsDir ?? (isFifth ? '.vitest/attachments' : '.vitest-attachments')),
    playwright: playwrightOptionsOf(test.browser),
    variables: variablesOf(project),
  };
}
