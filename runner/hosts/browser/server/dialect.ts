import type { Handler } from '../peer.js';
import type { Layout } from '../protocol.js';
import { type PlaywrightOptions, WINDOW } from './driver.js';
import type { Project } from './project.js';
import type { ViteChoice } from './start-vite.js';
import type { TabState } from './tab-state.js';

/** What a dialect changes on the server. Its other half is the script of the frame. */
export interface ServerDialect extends ViteChoice {
  /** The name of that script's bundle. */
  script: string;
  /** The specifiers that the frame serves, beyond ours. */
  served: string[];
  /** The bundled libraries that every file needs. */
  libraries: string[];
  playwright?: PlaywrightOptions | undefined;
  /** Where to look for the driver first. */
  driverFolder?: string;
  layout: Layout;
  takesScreenshots: boolean;
  /** The file of the frame's document, or else the style of an empty one. */
  document?: { file?: string | undefined; style: string } | undefined;
  rewrites?: { actsAsVitest: boolean; refusesNestedMocks: boolean };
  /** Becomes `FileSetup.dialect`. */
  setupOf?(project: Project): Promise<unknown>;
  /** More calls that a frame may make. */
  handlersOf?(tab: TabState): Record<string, Handler>;
}

export const OWN_DIALECT: ServerDialect = {
  script: 'page-own',
  served: [],
  libraries: [],
  modules: [],
  layout: { viewport: WINDOW },
  takesScreenshots: true,
};
