// What fixtures are, and which of them a test needs in which order.
import { namedFields } from './parameters.js';

/** Sets a value up, hands it to `use`, and tears it down once that has resolved. */
export type MakeFixture = (context: object, use: (value: unknown) => Promise<void>) => unknown;

export interface FixtureDefinition {
  name: string;
  /** Without it, the fixture is a plain value. */
  make?: MakeFixture | undefined;
  value?: unknown;
  scope: 'test' | 'file';
  /** It is made for tests that do not name it too. */
  auto: boolean;
}

export interface Fixture extends FixtureDefinition {
  serial: number;
  /** The fields that `make` takes from its first parameter. */
  named: string[];
  /** The one that it overrides, which is what its own name means to it. */
  base: Fixture | undefined;
}

let serial = 0;

/** The fixtures of one extended `test`. */
export class FixtureSet {
  constructor(private readonly byName: ReadonlyMap<string, Fixture> = new Map()) {}

  get names(): string[] {
    return [...this.byName.keys()];
  }

  get automatic(): Fixture[] {
    return [...this.byName.values()].filter(({ auto }) => auto);
  }

  extend(definitions: FixtureDefinition[]): FixtureSet {
    const byName = new Map(this.byName);
    for (const definition of definitions) {
      const { name, make } = definition;
      const named = make ? namedFields(make, 0, `The fixture ${name}`) : [];
      byName.set(name, { ...definition, serial: serial++, named, base: this.byName.get(name) });
    }
    return new FixtureSet(byName);
  }

  /** The fixtures among these names. The others are fields of the context. */
  find(names: string[]): Fixture[] {
    return names.flatMap((name) => this.byName.get(name) ?? []);
  }

  needsOf({ name, named, base }: Fixture): Fixture[] {
    return this.find(named).map((needed) => (needed.name === name && base) || needed);
  }

  /** These fixtures and all that they need, each after what it needs. */
  inOrder(wanted: Fixture[]): Fixture[] {
    const ordered = new Set<Fixture>();
    const visit = (fixture: Fixture, path: Fixture[]): void => {
      if (ordered.has(fixture)) return;
      if (path.includes(fixture)) {
        const cycle = [...path.slice(path.indexOf(fixture)), fixture].map(({ name }) => name);
        throw new Error(`These fixtures need each other in a cycle: ${cycle.join(' -> ')}`);
      }
      for (const needed of this.needsOf(fixture)) {
        if (fixture.scope === 'file' && needed.scope === 'test' && needed.make) {
          throw new Error(
            `The fixture ${fixture.name} lasts for the file, so it cannot use ${needed.name}, which does not.`,
          );
        }
        visit(needed, [...path, fixture]);
      }
      ordered.add(fixture);
    };
    for (const fixture of wanted) visit(fixture, []);
    return [...ordered];
  }
}
