/** Node's system errors as the classes of `Deno.errors`, in Deno's words. */
import { getSystemErrorMap } from "node:util";

export const errors = {
  AlreadyExists: class AlreadyExists extends Error {},
  BrokenPipe: class BrokenPipe extends Error {},
  /** Never thrown: it is Deno's refusal of a permission. */
  NotCapable: class NotCapable extends Error {},
  NotFound: class NotFound extends Error {},
  PermissionDenied: class PermissionDenied extends Error {},
};

const CLASSES: Record<string, new (message: string) => Error> = {
  EACCES: errors.PermissionDenied,
  EEXIST: errors.AlreadyExists,
  ENOENT: errors.NotFound,
  EPERM: errors.PermissionDenied,
  EPIPE: errors.BrokenPipe,
  ESRCH: errors.NotFound,
};

function translate(error: unknown): unknown {
  const { code, errno } = Object(error);
  const known = getSystemErrorMap().get(errno);
  if (!known) return error;
  const words = code === "EISDIR" ? "is a directory" : known[1];
  return new (CLASSES[code] ?? Error)(`${words} (os error ${-errno})`);
}

/** Makes a system call, and throws what Deno would. */
export function systemCall<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw translate(error);
  }
}

/** The same as a promise. The call still blocks, which costs a command line nothing. */
export function promised<T>(call: () => T): Promise<T> {
  return new Promise((resolve) => resolve(systemCall(call)));
}
