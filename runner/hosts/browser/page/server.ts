// What a frame has been told, and how it asks the server for more.
import { parse } from '../../../engine/unpatched.js';
import { type Answer, valueOfAnswer } from '../peer.js';
import type { FileSetup } from '../protocol.js';
import { BRIDGE_GLOBAL, type Bridge } from './top/bridge.js';

const { structuredClone } = globalThis;

export const bridge: Bridge = Reflect.get(window.parent, BRIDGE_GLOBAL);
export const setup: FileSetup = parse(bridge.setup);

/** The top document's objects are of another realm, where `instanceof` would not know them. */
const ownCopyOf = (answer: Answer): Answer => structuredClone(answer);

/** `error` is thrown if the call fails. It is made at once, while the caller is on the stack. */
export async function call<Value = void>(name: string, given: unknown[], error = new Error()): Promise<Value> {
  return valueOfAnswer(ownCopyOf(await bridge.ask(name, given)), error);
}

/** For what the engine needs at once. */
export function callNow<Value>(name: string, ...given: unknown[]): Value {
  return valueOfAnswer(ownCopyOf(bridge.askNow(name, given)));
}
