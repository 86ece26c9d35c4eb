import util from 'node:util';
import { showWith } from '../../../src/failure/show.js';
import { HIDES_ASYNC_CONTEXT } from '../../engine/snapshots/async-context.js';

const { inspect, types } = util;
const MAX_MARKUP_LENGTH = 300;

interface DomNode {
  nodeType?: unknown;
  nodeName?: unknown;
  outerHTML?: unknown;
  data?: unknown;
  childNodes?: ArrayLike<DomNode>;
}

function markupOf(node: DomNode): string {
  if (typeof node.outerHTML === 'string') return node.outerHTML;
  if (typeof node.data === 'string') return `${node.nodeName} ${JSON.stringify(node.data)}`;
  return [node.nodeName, ...Array.from(node.childNodes ?? [], markupOf)].join(' ');
}

/** A custom inspector for every object. Returning the object itself has it shown in the usual way. */
function customize(this: DomNode): unknown {
  HIDES_ASYNC_CONTEXT.test(this);
  // Asking whether it has the name calls no getter of a value that is not a node.
  if (!('nodeType' in this && 'ownerDocument' in this && 'cloneNode' in this)) return this;
  const markup = markupOf(this).replace(/\s*\n\s*/g, ' ');
  return markup.length > MAX_MARKUP_LENGTH ? `${markup.slice(0, MAX_MARKUP_LENGTH)}…` : markup;
}

const INSPECTOR = { __proto__: null, value: customize, configurable: true };

/** The last of an object's prototypes. */
function rootOf(value: unknown): object | undefined {
  const prototype: object | null =
    Object(value) === value && !types.isProxy(value) ? Object.getPrototypeOf(value) : null;
  return prototype ? (rootOf(prototype) ?? prototype) : undefined;
}

/** Has failures show a node of any DOM as short HTML, wherever in a value it is. */
export function showNodesAsMarkup(): void {
  showWith((value, options) => {
    // A window may have a realm, and so an `Object.prototype`, of its own.
    const roots = [{}, value, Reflect.get(globalThis, 'document')].map(rootOf);
    const patched = roots.filter(
      (root) => root && !(inspect.custom in root) && Reflect.defineProperty(root, inspect.custom, INSPECTOR),
    );
    try {
      return inspect(value, options);
    } finally {
      for (const root of patched) Reflect.deleteProperty(root as object, inspect.custom);
    }
  });
}
