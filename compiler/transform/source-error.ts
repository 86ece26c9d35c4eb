import { formatPlace, type Place } from '../../src/failure/place.js';

/** A fault in a user's file, with its place. */
export class SourceError extends SyntaxError {
  constructor(
    readonly reason: string,
    readonly place: Place,
  ) {
    super(`${formatPlace(place)}: ${reason}`);
  }
}
