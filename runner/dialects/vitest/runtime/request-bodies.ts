// Since Vitest 4, Node's `Request` and `URL.createObjectURL` take jsdom's blobs and forms.
import { Blob as NodeBlob } from 'node:buffer';
import type { Untyped } from './file.js';

/** Reading either of these loads Node's `fetch`, which takes long. So that waits until a test does it. */
const LAZY = Object.fromEntries(
  ['Request', 'FormData'].map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)]),
);

function define(name: string, value: unknown): Untyped {
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  return value;
}

/** Node's own class. Its getter may put it in the global object, which is undone. */
function nodeClass(name: string): Untyped {
  const current = Object.getOwnPropertyDescriptor(globalThis, name) as PropertyDescriptor;
  const found = LAZY[name]?.get?.call(globalThis) ?? LAZY[name]?.value;
  Object.defineProperty(globalThis, name, current);
  return found;
}

export function acceptWindowBodies({ Blob, FormData }: Untyped): void {
  const toNode = (value: Untyped): Untyped => {
    if (value instanceof Blob) {
      const inner = value[Object.getOwnPropertySymbols(value)[0] as symbol];
      return new NodeBlob([inner._buffer ?? inner._bytes], { type: value.type });
    }
    if (!(value instanceof FormData)) return value;
    const form = new (nodeClass('FormData'))();
    for (const [key, entry] of value) form.append(key, toNode(entry));
    return form;
  };
  const createRequest = (NodeRequest: Untyped): unknown =>
    class Request extends NodeRequest {
      constructor(input: unknown, init?: { body?: unknown }) {
        const body = toNode(init?.body);
        super(input, body === init?.body ? init : { ...init, body });
      }
      static [Symbol.hasInstance](value: unknown): boolean {
        return value instanceof NodeRequest;
      }
    };
  Object.defineProperty(globalThis, 'Request', {
    configurable: true,
    get: () => define('Request', createRequest(nodeClass('Request'))),
    set: (value) => define('Request', value),
  });
  const { createObjectURL } = URL;
  URL.createObjectURL = (blob: unknown): string => createObjectURL(toNode(blob));
}
