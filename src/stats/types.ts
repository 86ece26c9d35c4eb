// How the type of a result follows from the arguments.

import type { Complex } from '../numeric.js';
import type { Strided } from '../view.js';

export type Real = number | bigint;
export type Element = Real | Complex;

/** Arrays, or typed arrays, nested to any depth. */
export interface Nested<Item> extends ArrayLike<Item | Nested<Item>> {
  /** Keeps out strings, which are like arrays of themselves. */
  charAt?: never;
}

export type Data<Item = Element> = Nested<Item> | Strided<Item>;

/** Plain arrays of a depth that the types cannot know. */
export type AnyRank<Item> = Item | AnyRank<Item>[];

/** The elements of `X`. The count stops a recursive type from being unfolded for ever. */
export type ElementOf<X, Depth extends unknown[] = []> = Depth['length'] extends 16
  ? never
  : X extends Strided<infer Item>
    ? Item
    : X extends ArrayLike<infer Item>
      ? ElementOf<Item, [...Depth, 0]>
      : X;

/** Plain arrays of `Item`, nested once for each entry of `Shape`. */
export type OfRank<Shape extends readonly unknown[], Item> = number extends Shape['length']
  ? AnyRank<Item>
  : Shape extends readonly [unknown, ...infer Rest]
    ? OfRank<Rest, Item>[]
    : Item;

type ShapedLike<X, Item> = X extends ArrayLike<infer Inner> ? ShapedLike<Inner, Item>[] : Item;

type OneRankLess<X, Item> = X extends { shape: infer Shape extends readonly number[] }
  ? OfRank<Shape extends readonly [unknown, ...infer Rest] ? Rest : Shape, Item>
  : X extends ArrayLike<infer Inner>
    ? ShapedLike<Inner, Item>
    : never;

/** A scalar without `dim`, and arrays of one rank less than `X` with it. */
export type Reduced<X, Dim, Item> = Dim extends number ? OneRankLess<X, Item> : Item;

/** Complex where any element is, and otherwise a number. */
export type ScalarFor<Item> = [Extract<Item, Complex>] extends [never] ? number : Complex;

/** `Vector` if `X` has rank 1, `Higher` if it has more, and either if the types cannot tell. */
export type ByRank<X, Vector, Higher> =
  OneRankLess<X, 0> extends infer Less ? (Less extends 0 ? Vector : Higher) : never;

export interface Selection<X, Dim> {
  /** The dimension to reduce, counted from 1, outermost first. Without it, all are reduced. */
  dim?: Dim;
  /** Which elements count: a boolean, booleans in the shape of the data, or a function of the element and its index. */
  mask?: boolean | Data<boolean> | ((element: ElementOf<X>, index: ByRank<X, number, number[]>) => boolean) | undefined;
}

export interface Weighting {
  /** Non-negative, and in the shape of the data. */
  weights?: Data<Real> | undefined;
}
