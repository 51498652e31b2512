/** Whether a test may use all of these permissions. A bare `deno test` grants none. */
export function granted(...names: ("read" | "write" | "run" | "env" | "net")[]): boolean {
  return names.every((name) =>
    Deno.permissions.querySync(name === "net" ? { name, host: "127.0.0.1" } : { name }).state ===
      "granted"
  );
}
