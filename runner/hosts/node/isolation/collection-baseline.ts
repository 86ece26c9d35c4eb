const { apply } = Reflect;
const { forEach: eachOfMap, clear: clearMap, set } = Map.prototype;
const { forEach: eachOfSet, clear: clearSet, add } = Set.prototype;

/** The entries that a Map or a Set is to have when a file begins. Node's own have other prototypes than the usual. */
export class CollectionBaseline {
  private readonly entries: [key: unknown, value: unknown][] = [];

  constructor(
    private readonly collection: object,
    private readonly isMap: boolean,
  ) {
    const { entries } = this;
    const note = (value: unknown, key: unknown): void => {
      entries[entries.length] = [key, value];
    };
    apply(isMap ? eachOfMap : eachOfSet, collection, [note]);
  }

  /** They are small, and most are empty, so filling one again is as quick as comparing it. */
  restore(): void {
    const { collection, entries, isMap } = this;
    apply(isMap ? clearMap : clearSet, collection, []);
    for (let index = 0; index < entries.length; index++)
      apply(isMap ? set : add, collection, entries[index] as unknown[]);
  }
}
