// Vite bundles a project's packages together. When it meets a new one it bundles them all again, and pages that have the
// old bundles must reload. So all are found before the first test, and after that the bundles never change.
import { join, posix } from 'node:path';
import type { DepOptimizationMetadata, DevEnvironment } from 'vite';
import { shortHash } from '../../../protocol/inputs-fingerprint.js';

type Optimizer = NonNullable<DevEnvironment['depsOptimizer']>;
type PackageInfo = DepOptimizationMetadata['depInfoList'][number];

/** Each round finds the packages that a plugin imports only once others are bundled. Two are usual. */
const MAX_ROUNDS = 10;

async function untilBundled(optimizer: Optimizer): Promise<void> {
  await optimizer.scanProcessing;
  await Promise.all(Object.values(optimizer.metadata.discovered).map(({ processing }) => processing));
}

/** `crawl` compiles every module that the tests import, which shows Vite their packages. */
export async function bundlePackages({ depsOptimizer }: DevEnvironment, crawl: () => Promise<unknown>): Promise<void> {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = depsOptimizer?.metadata;
    await crawl();
    if (!depsOptimizer) return;
    await untilBundled(depsOptimizer);
    if (depsOptimizer.metadata === before) return;
  }
  throw new Error("Vite's bundling of the project's packages did not come to an end");
}

/** Bundles the file that `LATE_NAME` stands for, without the packages in `exclude`. */
export type BundleAlone = (source: string, cacheDir: string, exclude: string[]) => Promise<void>;

export const LATE_NAME = 'everycheck-late-package';

/** From now on a new package, which only a computed `import()` can lead to, gets a bundle of its own. */
export function keepBundles(vite: typeof import('vite'), environment: DevEnvironment, bundleAlone: BundleAlone): void {
  const { depsOptimizer: optimizer, config } = environment;
  if (!optimizer) return;
  optimizer.registerMissingImport = (id, src): PackageInfo => {
    const { metadata } = optimizer;
    const known = metadata.optimized[id] ?? metadata.discovered[id];
    if (known) return known;
    // Vite waits for a file in its own folder of bundles, and gives it the named exports of CommonJS.
    const folder = vite.normalizePath(join(config.cacheDir, 'deps', `late-${shortHash(src).replace(/\W/g, '')}`));
    const processing = bundleAlone(src, folder, Object.keys(metadata.optimized));
    processing.catch(() => undefined);
    const info = {
      id,
      src,
      file: posix.join(folder, 'deps', `${LATE_NAME}.js`),
      browserHash: metadata.browserHash,
      processing,
    };
    metadata.discovered[id] = info;
    metadata.depInfoList.push(info);
    return info;
  };
}
