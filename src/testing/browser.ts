/** Drives Chromium through its DevTools protocol, which takes no package. */
import { granted } from "./permissions.ts";
import { succeeds } from "./programs.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--remote-debugging-port=0",
];
const PATIENCE_MS = 60_000;
const POLL_MS = 20;

/** The program that CHROMIUM names, or one on PATH. Undefined if there is none, or no permission. */
export function findChromium(): string | undefined {
  if (!granted("read", "write", "run", "env", "net")) return;
  return Deno.env.get("CHROMIUM") || NAMES.find((name) => succeeds(name, "--version"));
}

/** `Deno.uid` would need one more permission. */
function isRoot(): boolean {
  return succeeds("sh", "-c", 'test "$(id -u)" = 0');
}

async function eventually<T>(what: string, attempt: () => Promise<T>): Promise<NonNullable<T>> {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end;) {
    const value = await attempt();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  throw new Error(`waited in vain for ${what}`);
}

// deno-lint-ignore no-explicit-any
type Json = any;

/** One tab of a browser that has an empty profile. */
export class Browser {
  /** Every URL that the page asked for, and every error that it did not catch. */
  readonly requests: string[] = [];
  readonly errors: string[] = [];
  private readonly pending = new Map<number, (message: Json) => void>();
  private lastId = 0;

  private constructor(
    private readonly socket: WebSocket,
    private readonly child: Deno.ChildProcess,
    private readonly profile: string,
  ) {
    socket.onmessage = ({ data }): void => {
      const { id, method, params, ...rest } = JSON.parse(data);
      this.pending.get(id)?.(rest);
      if (method === "Network.requestWillBeSent") this.requests.push(params.request.url);
      if (method === "Runtime.exceptionThrown") this.errors.push(JSON.stringify(params));
    };
    socket.onclose = () =>
      this.pending.forEach((settle) => settle({ error: "the browser closed" }));
  }

  static async open(program: string): Promise<Browser> {
    const profile = await Deno.makeTempDir();
    const sandbox = isRoot() ? ["--no-sandbox"] : [];
    const args = [...FLAGS, ...sandbox, `--user-data-dir=${profile}`, "about:blank"];
    const child = new Deno.Command(program, { args, stdout: "null", stderr: "null" }).spawn();
    try {
      const [port] = (await eventually(
        `${program} to start`,
        () => Deno.readTextFile(`${profile}/DevToolsActivePort`).catch(() => ""),
      )).split("\n");
      const tab = await eventually("a tab", async () => {
        const targets = await (await fetch(`http://127.0.0.1:${port}/json`)).json();
        return targets.find(({ type }: Json) => type === "page");
      });
      const socket = new WebSocket(tab.webSocketDebuggerUrl);
      await new Promise((onopen, onerror) => Object.assign(socket, { onopen, onerror }));
      const browser = new Browser(socket, child, profile);
      await browser.send("Network.enable");
      await browser.send("Runtime.enable");
      return browser;
    } catch (error) {
      child.kill();
      throw error;
    }
  }

  async send(method: string, params: object = {}): Promise<Json> {
    const id = ++this.lastId;
    this.socket.send(JSON.stringify({ id, method, params }));
    const { result, error } = await new Promise<Json>((settle) => this.pending.set(id, settle));
    this.pending.delete(id);
    if (error) throw new Error(`${method}: ${JSON.stringify(error)}`);
    return result;
  }

  /** The value of an expression in the page, where `$(id)` is an element. */
  async evaluate(code: string): Promise<Json> {
    const expression = `{ const $ = (id) => document.getElementById(id); ${code} }`;
    const options = { expression, awaitPromise: true, returnByValue: true, userGesture: true };
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", options);
    if (exceptionDetails) throw new Error(`${code}: ${result.description}`);
    return result.value;
  }

  /** The first value of the expression that is not false or empty. */
  until(code: string): Promise<Json> {
    return eventually(code, () => this.evaluate(code));
  }

  /** Presses a key such as Enter or ArrowRight. */
  async press(key: string, windowsVirtualKeyCode: number): Promise<void> {
    const text = key === "Enter" ? "\r" : undefined;
    await this.send("Input.dispatchKeyEvent", {
      type: "keyDown",
      key,
      windowsVirtualKeyCode,
      text,
    });
    await this.send("Input.dispatchKeyEvent", { type: "keyUp", key, windowsVirtualKeyCode });
  }

  /** Drops a file on the page, as from a file manager. */
  async drop(path: string): Promise<void> {
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await this.send("Input.dispatchDragEvent", { type, x: 20, y: 20, data });
    }
  }

  async resize(width: number, height: number, deviceScaleFactor = 1): Promise<void> {
    const metrics = { width, height, deviceScaleFactor, mobile: false };
    await this.send("Emulation.setDeviceMetricsOverride", metrics);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const closed = new Promise((resolve) => this.socket.addEventListener("close", resolve));
    this.socket.send(JSON.stringify({ id: 0, method: "Browser.close" }));
    await Promise.all([closed, this.child.status]);
    // Its helper processes may write to the profile for a moment longer.
    await eventually(
      "the profile to be free",
      () => Deno.remove(this.profile, { recursive: true }).then(() => true, () => false),
    );
  }
}
