/** The answering side of the protocol's two forms. */
import { InputError } from "../../model/errors.ts";
import { parseJson } from "../decode_text.ts";
import { resultChunks } from "../formats.ts";
import { wordsOf } from "./text_fields.ts";
import { writeTextReply } from "./text_reply.ts";
import { textRequestReader } from "./text_request.ts";

/** Takes the lines of one request. On the last it returns it, unchecked, or what is wrong with it. */
export type RequestReader = (line: string) => { request: unknown } | InputError | undefined;

export interface AnsweringForm {
  requestReader(): RequestReader;
  writeReply(reply: Record<string, unknown>): Iterable<string>;
}

function orInputError<T>(read: () => T): T | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** A broken request is read to its end, so that it gets one reply and the next is understood. */
function textReader(): RequestReader {
  const take = textRequestReader();
  let fault: InputError | undefined;
  return (line) => {
    if (!fault && line.trimStart().startsWith("{")) {
      return new InputError("the request looks like JSON; leave out --protocol text");
    }
    const outcome = fault ?? orInputError(() => take(line));
    if (!(outcome instanceof InputError)) return outcome && { request: outcome };
    fault = outcome;
    return wordsOf(line).some((word) => word.toLowerCase() === "end") ? fault : undefined;
  };
}

function* jsonLine(reply: object): Generator<string> {
  for (const chunk of resultChunks(reply)) yield chunk.replace(/\n */g, "");
  yield "\n";
}

export const ANSWERING_FORMS: Record<"json" | "text", AnsweringForm> = {
  json: {
    requestReader: () => (line) =>
      orInputError(() => ({ request: parseJson("the request", line) })),
    writeReply: jsonLine,
  },
  text: { requestReader: textReader, writeReply: (reply) => [writeTextReply(reply)] },
};
