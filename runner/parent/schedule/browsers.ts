// The browsers of one run: one for each profile and kind of browser, which all slots share. It is a bundle of its own.

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Plan } from '../../protocol/plan.js';
import { cacheFolderOf } from '../plan/history.js';
import { BrowserServer } from './browser-server.js';
import type { WorkerSettings } from './executor.js';
import type { Job } from './jobs.js';

const keyOf = ({ profile, browser }: Job): string => `${profile} ${browser}`;

export class Browsers {
  /** Slots outlive a run, and must not take a page of the last one for a page of this one. */
  private readonly run = randomUUID();
  private readonly settings = new Map<string, WorkerSettings>();
  private readonly servers = new Map<string, BrowserServer>();

  constructor(private readonly plan: Plan) {}

  private serverFor(job: Job): BrowserServer {
    const known = this.servers.get(keyOf(job));
    if (known && !known.hasCrashed) return known;
    const { root, profiles, files, jobs } = this.plan;
    const { options, launch } = this.settings.get(keyOf(job)) as WorkerSettings;
    const own = files.filter(({ profile, environment }) => profile === job.profile && environment === job.browser);
    const settings = {
      ...profiles[job.profile]?.browser,
      name: job.browser as string,
      files: own.map(({ file }) => resolve(root, file)),
      pages: Math.min(own.length, jobs, profiles[job.profile]?.limit?.workers ?? jobs),
      options,
      outputFolder: join(cacheFolderOf(root), 'screenshots'),
    };
    const server = new BrowserServer(settings, launch);
    this.servers.set(keyOf(job), server);
    return server;
  }

  /** Makes the settings of a worker into those of a page. */
  settingsFor(job: Job, settings: WorkerSettings): WorkerSettings {
    this.settings.set(keyOf(job), settings);
    const openPage = ({ options }: WorkerSettings) => this.serverFor(job).openPage(options);
    return { ...settings, browser: { key: `${this.run} ${keyOf(job)}`, openPage } };
  }

  /** Starts the browser of a job that has its settings, and throws if that cannot be done. */
  async startFor(job: Job, signal: AbortSignal): Promise<void> {
    const refusal = await Promise.race([this.serverFor(job).started, once(signal, 'abort').then(() => undefined)]);
    if (refusal) throw new UsageError(refusal);
  }

  async close(): Promise<void> {
    await Promise.all([...this.servers.values()].map((server) => server.close()));
  }
}
