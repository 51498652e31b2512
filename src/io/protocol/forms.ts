/** The two forms in which the protocol travels: JSON lines, and plain text. */
import { show } from "../../model/validate.ts";
import { SolverFault, type SolverReply, type SolverRequest } from "../../suite/protocol.ts";
import { beginsTextReply, textReplyReader } from "./text_reply.ts";
import { writeTextRequest } from "./text_request.ts";

/** The asking side of one form. */
export interface ProtocolForm {
  writeRequest(request: SolverRequest): string;
  /** A function that takes the lines of one reply, and returns the reply on the last. */
  replyReader(): (line: string) => SolverReply | undefined;
  /** What closes a reply, in words. */
  ending: string;
}

function readJsonReply(line: string): SolverReply {
  try {
    const reply = JSON.parse(line);
    if (typeof reply === "object" && reply !== null && !Array.isArray(reply)) return reply;
  } catch {
    const word = line.trimStart().startsWith("{") && /[[,:]\s*(-?(?:nan|inf\w*))\b/i.exec(line);
    if (word) throw new SolverFault(`the reply holds ${word[1]}; send only finite numbers`);
  }
  const remedy = beginsTextReply(line)
    ? "it looks like the text form, so add --protocol text"
    : "print one JSON object on one line for each request, and everything else on stderr";
  throw new SolverFault(`the solver printed stray text on stdout: ${show(line)}; ${remedy}`);
}

export const PROTOCOL_FORMS: Record<"json" | "text", ProtocolForm> = {
  json: {
    writeRequest: (request) => `${JSON.stringify(request)}\n`,
    replyReader: () => readJsonReply,
    ending: "a newline",
  },
  text: {
    writeRequest: writeTextRequest,
    replyReader: textReplyReader,
    ending: 'the line "end"',
  },
};
