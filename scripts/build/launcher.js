#!/usr/bin/env node
// The command `fpt`. It loads the program only once it knows that this Node can run it.
import process from "node:process";

if (process.getBuiltinModule) import("./cli.js");
else {
  console.error(`error: this is Node ${process.versions.node}; fpt needs 20.16 or later`);
  process.exitCode = 2;
}
