#!/usr/bin/env node
const { main, tuneEngine } = require("./bundle.js").loadBundle();

tuneEngine();
main(process.argv.slice(2));
