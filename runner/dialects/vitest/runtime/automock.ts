// Vitest's automatic mocks, made by its own @vitest/mocker.
import type { FileRun } from '../../../engine/index.js';
import { type Callback, libraryOf, type Untyped } from './file.js';

const CONSTRUCTORS = { Object, Function, RegExp, Array, Map };

interface MockRequest {
  name: string;
  prototypeMembers: PropertyKey[];
  /** Present if the mock is to do what the function did. */
  originalImplementation?: Callback;
}

/** Before Vitest 4 the spies do not know classes. Each instance gets mocks of its own, which call the class's. */
function createOlderMock(
  spy: Untyped,
  { name, prototypeMembers, originalImplementation: original }: MockRequest,
): Untyped {
  const methods = prototypeMembers.filter((key) => key !== 'constructor');
  function implementation(this: Untyped, ...given: unknown[]): unknown {
    const isNew = this instanceof mock;
    const result = original && (isNew ? Reflect.construct(original, given, mock) : original.apply(this, given));
    const instance = result ?? this;
    for (const key of isNew ? methods : []) instance[key] = spy.fn(instance[key]);
    return result;
  }
  const mock = original || methods.length > 0 ? spy.fn(implementation) : spy.fn();
  return mock.mockName(name || 'spy');
}

/** A mocked copy of a module's exports. If it `keepsCode`, its functions are spied on and do what they did. */
export function automock(run: FileRun, exports: object, keepsCode: boolean): Untyped {
  const { spy, mockObject } = libraryOf(run);
  const createMockInstance = spy.createMockInstance ?? ((request: MockRequest) => createOlderMock(spy, request));
  return mockObject(
    { type: keepsCode ? 'autospy' : 'automock', globalConstructors: CONSTRUCTORS, createMockInstance },
    exports,
  );
}
