/** The file of `verify --expected-failures`: a property to a line, and its reason after a #. */
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";
import { fileName, readTextFile } from "./text_file.ts";

/** The reasons by the names of the properties. The names are as yet unchecked. */
export async function readExpectedFailures(path: string): Promise<Record<string, string>> {
  const reasons = new Map<string, string>();
  for (const [i, line] of (await readTextFile(path)).split(/\r\n?|\n/).entries()) {
    const [name, reason] = /^([^#]*)#?(.*)$/s.exec(line)!.slice(1).map((part) => part.trim());
    if (/\s/.test(name)) {
      throw new InputError(
        `line ${i + 1} of ${fileName(path)} is ${show(line)}; ` +
          "give one property to a line, and put # before its reason",
      );
    }
    if (name) reasons.set(name, [reasons.get(name), reason].filter(Boolean).join("; "));
  }
  return Object.fromEntries(reasons);
}
