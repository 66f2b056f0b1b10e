/** Where the comments, strings and brackets of a file are, under one reading of its bytes. */
export interface Outline {
  /** The code, with the insides of comments and strings blanked. Equal outlines parse alike. */
  code: string;
  /** Its strings end, their escapes are valid, and its brackets balance. */
  isSound: boolean;
}

/** Stands for a byte that may be in a comment or string, but not in code. */
export const NOT_CODE = "\x7f";

const TOKEN =
  /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|"""[\s\S]*?(?:"{3,}|$)|"(?:[^"\\\n]|\\.)*("?)|'(?:[^'\\\n]|\\.|x{2,4})'|`[^`\n]*`/g;
const BAD_ESCAPE = /\\[^btnfru0-7"'\\]/;

/** `masked` is the file with every byte of a non-ASCII character replaced by `x` or `NOT_CODE`. */
export function outline(masked: string): Outline {
  let hasBadString = false;
  const code = masked.replace(TOKEN, (token: string, closingQuote: string | undefined, offset: number) => {
    hasBadString ||= closingQuote === "";
    const isString = token.startsWith('"');
    if (isString && /\w/.test(masked.charAt(offset - 1))) {
      const embedded = token.match(/\$\{[^}]{0,200}\}?/g)?.join("") ?? "";
      return `s${embedded.replace(/[^{}]/g, "")}`.padEnd(token.length);
    }
    if (isString && !token.startsWith('"""')) hasBadString ||= BAD_ESCAPE.test(token.replaceAll("\\\\", ""));
    return (token.startsWith("/") ? "/" : "s").padEnd(token.length);
  });
  const balances = (open: string, close: string): boolean => code.split(open).length === code.split(close).length;
  const isSound = !hasBadString && !/[`\x7f]/.test(code) && balances("{", "}") && balances("[", "]");
  return { code: code.replaceAll(NOT_CODE, "x"), isSound };
}
