/** What the way a project uses an unknown type says about it. */

import { RESOURCE_NAME } from "../../catalog/library-types.js";
import { memoized } from "../../core/memo.js";
import type { Project } from "../../project/project.js";

/** The last word in the name of an enum or an identifier. */
const DATA_NAME = /[a-z](Type|Kind|Mode|Status|Id|Name|Serializable)$/;

/** Its constants are named, as in `Strand.FORWARD`, and none is ever built. */
function isEnum(name: string, texts: string[]): boolean {
  const constant = new RegExp(`\\b${name}\\.[A-Z][A-Z_\\d]+\\b`);
  const built = new RegExp(`\\bnew\\s+${name}\\b|\\b${name}(\\(|\\.(?!value)[a-z]\\w*\\()`);
  return texts.some((text) => constant.test(text)) && !texts.some((text) => built.test(text));
}

/** Several files keep it in an RDD or a Dataset. */
function isRecord(name: string, texts: string[]): boolean {
  const element = new RegExp(`\\b(RDD|Dataset|DStream)\\[[\\w(, ]*\\b${name}\\b`);
  return texts.filter((text) => element.test(text)).length > 1;
}

/** Several files declare it as a parameter of a class that is made to travel. */
function isField(name: string, texts: string[]): boolean {
  const parameter = `\\([^{}=()]*(?<!@transient[^,]*):\\s*[\\w.[]*\\b${name}\\b`;
  const header = new RegExp(
    `\\bcase\\s+class\\s+\\w+\\s*${parameter}|\\bclass\\s+\\w+\\s*${parameter}[^{}]{0,600}?\\b(extends|with)\\s+Serializable`,
  );
  return texts.filter((text) => header.test(text)).length > 1;
}

/** Whether a type from an unknown library is used as data that travels, so that a warning would only be noise. */
export const looksLikeData = memoized((project: Project, name: string): boolean => {
  if (!/^[A-Z]\w*$/.test(name) || RESOURCE_NAME.test(name)) return false;
  if (DATA_NAME.test(name)) return true;
  const texts = project.sourcesThat("mentions", name).map(({ text }) => text);
  return isEnum(name, texts) || isRecord(name, texts) || isField(name, texts);
}, false);
