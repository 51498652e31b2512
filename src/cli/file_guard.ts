/** Before any command runs: none of its outputs may be an input, another output or protected. */
import { isStderr, isStdout, isStream, requireWritable } from "../io/output.ts";
import { requireWritableFolder } from "../io/output_folder.ts";
import { isStdin } from "../io/text_file.ts";
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";
import { type Arguments, type Command, flagsOf } from "./command.ts";

/** A path that a command line uses. `role` is how a message refers to its use. */
interface Use {
  role: string;
  path: string;
}

function inputsOf(command: Command, args: Arguments): Use[] {
  const flagged = [...flagsOf(command)].flatMap(([name, { value, reads, writes }]) => {
    const isFile = value?.startsWith("FILE") && !writes;
    const paths = args.all(name).flatMap((text) => reads?.(text) ?? (isFile ? [text] : []));
    return paths.map((path) => ({ role: `--${name}`, path }));
  });
  return [...args.operands.map((path) => ({ role: "the data", path })), ...flagged];
}

/** Every file that the command would write, each known to be writable. */
async function writableOutputs(command: Command, args: Arguments): Promise<Use[]> {
  const outputs: Use[] = [];
  for (const [name, { writes }] of flagsOf(command)) {
    if (!writes) continue;
    const role = `--${name}`;
    for (const path of args.all(name)) {
      if (writes.inFolder) {
        await requireWritableFolder(path, writes.inFolder);
        outputs.push(...writes.inFolder.map((file) => ({ role, path: `${path}/${file}` })));
      } else if (isStdout(path)) {
        outputs.push({ role, path });
      } else if (!isStderr(path)) {
        const beside = writes.beside && !isStream(path) ? [writes.beside(path)] : [];
        for (const file of [path, ...beside]) {
          await requireWritable(file);
          outputs.push({ role, path: file });
        }
      }
    }
  }
  return outputs;
}

function requireOneUser(stream: string, [first, second]: Use[]): void {
  if (!second) return;
  const users = first.role === second.role ? "two files" : `${first.role} and ${second.role}`;
  throw new InputError(`${users} are both on ${stream}; give one of them a file`);
}

/** Throws an {@link InputError} if running the command could destroy a file that it was given. */
export async function guardFiles(command: Command, args: Arguments): Promise<void> {
  const inputs = inputsOf(command, args);
  const outputs = await writableOutputs(command, args);
  const onStdout = outputs.filter(({ path }) => isStdout(path));
  requireOneUser("stdin", inputs.filter(({ path }) => isStdin(path)));
  requireOneUser("stdout", onStdout);
  const prints = !args.has("out") || flagsOf(command).get("out")?.writes?.inFolder;
  if (prints && onStdout.length === 0) outputs.unshift({ role: "the result", path: "-" });
  if (inputs.length + outputs.length < 2) return;

  const { fileIdentity, streamIdentity } = await import("../io/file_identity.ts");
  const taken = new Map<string | undefined, string>();
  for (const { role, path } of inputs) {
    const identity = isStdin(path) ? streamIdentity("stdin") : fileIdentity(path);
    const name = isStdin(path) ? "the file on stdin" : show(path);
    taken.set(identity, `would overwrite ${role}, ${name}`);
  }
  for (const { role, path } of outputs) {
    const identity = isStdout(path) ? streamIdentity("stdout") : fileIdentity(path);
    if (identity === undefined) continue;
    const use = isStdout(path) ? `${role} on stdout` : `${role} ${show(path)}`;
    if (taken.has(identity)) {
      throw new InputError(`${use} ${taken.get(identity)}; give it a file of its own`);
    }
    taken.set(identity, `is named twice, also as ${use}`);
  }
}
