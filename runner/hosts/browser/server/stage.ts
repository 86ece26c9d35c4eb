import type { BrowserSettings } from '../../../protocol/browser.js';
import type { Coverage } from './coverage.js';
import type { ServerDialect } from './dialect.js';
import type { Project } from './project.js';

/** What the tabs of a server share. */
export interface Stage {
  settings: BrowserSettings;
  dialect: ServerDialect;
  project: Project;
  coverage: Coverage | undefined;
  origin: string;
}
