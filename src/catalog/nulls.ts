/** What library calls do with null. */
import { byWord, wordSet } from "./words.js";

/** Each comparison, and whether it holds of two nulls. */
export const IDENTITY_TESTS = byWord({ "== eq": true, "!= ne": false });

export const ASSERTIONS = wordSet("require assert assume");

/** Their result may be one of their arguments. */
export const PASSES_ON_ARGUMENT = wordSet("getOrElse getOrDefault getProperty get");

/** Library calls that answer with null, or with slots that hold it. */
export const GIVES_NULL =
  /^(orNull|ofDim|getenv|getProperty|props|getResource\w*|getOptionValue|getTrimmed|getParent)$/;

export const NEVER_GIVES_NULL = wordSet("Option copy");

/** Their result comes from their receiver or their arguments, as an option parser's settings do. */
export const PASSES_THROUGH = wordSet("parse get getOrElse asInstanceOf");

export const LOOK_UPS = wordSet("get apply");
