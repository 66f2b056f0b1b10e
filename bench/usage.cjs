// Preloaded into a measured run, to report what it used.
const { isMainThread } = require("node:worker_threads");

if (isMainThread) process.on("exit", () => require("node:fs").writeSync(3, JSON.stringify(process.resourceUsage())));
