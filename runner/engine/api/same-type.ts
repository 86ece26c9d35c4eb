/** TypeScript relates these two functions only if it finds `A` and `B` identical. So `any` is not `unknown`. */
export type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** The defaults differ, so that leaving the types out is an error too. */
export function sameType<A = 'two types', B = 'are needed'>(
  ..._: Identical<A, B> extends true ? [] : [theTypesDiffer: never]
): true {
  return true;
}
