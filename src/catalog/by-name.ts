/** Which library methods take an argument by name, and so wrap it in a function. */
import { wordSet } from "./words.js";

export const BY_NAME_METHODS =
  wordSet(`getOrElse orElse Try Future continually time breakable blocking logInfo logDebug logTrace
  logWarning logError toRight toLeft #::`);
export const BY_NAME_LAST_ARGUMENT = wordSet("getOrElseUpdate fill require assert assume");
export const STRICT_BLOCK_METHODS = wordSet("synchronized locally println print Some Option Seq List");
export const BY_NAME_BLOCK_METHODS = wordSet("in intercept");
export const SHORT_CIRCUITS = wordSet("&& ||");
