/** Input that cannot be used. The message is one line that names the value and the remedy. */
export class InputError extends Error {
  /** The class name, for callers that cannot use `instanceof`. */
  override name = "InputError";
}

/** A valid problem that lies outside the domain of the chosen method. */
export class UnsupportedError extends InputError {
  /** The class name, for callers that cannot use `instanceof`. */
  override name = "UnsupportedError";
}
