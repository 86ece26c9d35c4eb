// State that no comparison or printing can reach.
import { tagOf } from './contents.js';

/** The declaration of a private field of instances. The language has no way to ask an object for them. */
const PRIVATE_FIELD = /[;{}\n]\s*#[\p{ID_Continue}$]+\s*[=;}\n]/u;
const READABLE =
  /^(Object|Module|Arguments|\w*Array|(Shared)?ArrayBuffer|DataView|Map|Set|Date|RegExp|Error|DOMException|Number|String|Boolean|BigInt|Symbol|URL|URLSearchParams|Headers|FormData|KeyObject|Intl\.Locale|Temporal\..*)$/;

function prototypesOf(value: object): object[] {
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype && prototype !== Object.prototype ? [prototype, ...prototypesOf(prototype)] : [];
}

function declaresPrivateFields({ constructor: owner }: object): boolean {
  return typeof owner === 'function' && PRIVATE_FIELD.test(Function.prototype.toString.call(owner));
}

function hasGetters(prototype: object): boolean {
  return Object.values(Object.getOwnPropertyDescriptors(prototype)).some(({ get }) => get);
}

/** Words for the part of an object that is out of reach, if it has one. */
export function opaquePartOf(value: object): string | undefined {
  const tag = tagOf(value);
  if (tag === 'Blob' || tag === 'File') return (value as Blob).size > 0 ? `the bytes of a ${tag}` : undefined;
  if (tag === 'Request' || tag === 'Response') return (value as Response).body ? `the body of a ${tag}` : undefined;
  const isEmpty = Object.keys(value).length === 0;
  if (isEmpty && !READABLE.test(tag)) return `into this ${tag}`;
  // Node writes some of its built-ins with private fields, which `equal` reads through their methods.
  if (tag !== 'Object' && tag !== 'Error' && READABLE.test(tag)) return undefined;
  const prototypes = prototypesOf(value);
  const name = prototypes[0]?.constructor?.name || 'an object';
  if (prototypes.some(declaresPrivateFields)) return `the #private fields of ${name}`;
  return isEmpty && prototypes.some(hasGetters) ? `the state behind the getters of ${name}` : undefined;
}
