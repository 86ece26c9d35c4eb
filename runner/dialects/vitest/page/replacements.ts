// What a page has in place of the modules of this dialect that need Node. scripts/browser-pages.js makes the exchange.
import { process } from '../../../hosts/browser/page/process.js';
import { callNow, setup } from '../../../hosts/browser/page/server.js';
import type { VitestSetup } from '../browser/setup.js';

export const vitestSetup = setup.dialect as VitestSetup;

/** For patterns.ts. The server has turned each value into an expression. */
export function decode<Value>(text: string): Value {
  return new Function(`return ${vitestSetup.decoded[text]}`)();
}

/** For runtime/environment.ts. */
export const environmentOf = (): object => ({ name: 'browser', options: {} });

/** For runtime/inlined.ts. Vite serves every module. */
export const createIsInlined = () => (): boolean => true;

/** For runtime/meta.ts. */
export const META_ENV = process.env;

/** For runtime/server-client.ts. */
export const serverOf = () => ({
  accepts: (callback: string, ...given: unknown[]): boolean => callNow('accepts', callback, given),
});
