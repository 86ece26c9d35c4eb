/** A mistake in how the command was called or set up. It gets one line, and exit status 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}
