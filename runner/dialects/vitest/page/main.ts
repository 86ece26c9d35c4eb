// The script of a frame in a Vitest project.
import { currentRun } from '../../../engine/index.js';
import { startFrame } from '../../../hosts/browser/page/frame.js';
import { process } from '../../../hosts/browser/page/process.js';
import { PROVIDED_VARIABLE } from '../options.js';
import { createChai, RUNNING } from '../runtime/exports.js';
import { optionsOf } from '../runtime/file.js';
import { addGlobalsAndSerializers, applyRules, endLoading } from '../runtime/loading.js';
import { timeOf } from '../runtime/timers.js';
import { createInternals, createPageVitest, loadClient, takeCdpEvent } from './client.js';
import { serverOf, vitestSetup } from './replacements.js';

const { env, provided, client } = vitestSetup;

Object.defineProperty(Object.assign(process.env, env), PROVIDED_VARIABLE, { value: provided });

startFrame({
  dialect: 'vitest',
  modules: {
    vitest: createPageVitest,
    chai: createChai,
    'vitest/suite': () => RUNNING,
    '@vitest/runner': () => RUNNING,
    'vitest/internal/browser': () => createInternals(currentRun()),
  },
  // Vitest goes on after both.
  onDialog: (call) => console.warn(`${call} would wait for a person, so it was dismissed.`),
  onLateMock: (message) => console.warn(message),
  acceptsOutput: (text, stream) =>
    !optionsOf(currentRun()).server?.callbacks.includes('onConsoleLog') ||
    serverOf().accepts('onConsoleLog', text, stream),
  onEvent: takeCdpEvent,
  async beginFile(run, modules) {
    applyRules(run);
    if (client) await loadClient(run, modules, client);
    await addGlobalsAndSerializers(run);
  },
  endLoading,
  endFile: (run) => timeOf(run).uninstall(),
});
