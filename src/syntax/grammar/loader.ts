/** Loads a tree-sitter grammar: natively where that works, and otherwise as WebAssembly. */
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as TreeSitter from "web-tree-sitter";
import { InputError, reasonOf } from "../../core/errors.js";
import { PARSE_TIMEOUT_SECONDS, UnreadableSource } from "../limits.js";

const load = createRequire(import.meta.url);
/** The build copies each `.wasm` here, since npm removes a grammar's package when its install script fails. */
const WASM_FOLDER = new URL("../../../grammars/", import.meta.url);

/** The two bindings agree on what is used here, so the types are those of the one that is always installed. */
type Binding = Pick<typeof TreeSitter, "Parser" | "Query">;

interface Loaded {
  parser: TreeSitter.Parser;
  query?: TreeSitter.Query;
}

export class Grammar {
  private loaded: Loaded | undefined;
  private loading: Promise<void> | undefined;

  /** `queries` is a folder of `.scm` files. */
  constructor(
    private readonly packageName: string,
    private readonly queries?: URL,
  ) {}

  /** Each thread awaits this before it parses. Only the native binding can be loaded on demand. */
  load(): Promise<void> {
    this.loading ??= this.loadEither();
    return this.loading;
  }

  /** What `use` makes of the source's tree, which lives only that long. Nothing if the grammar finds any fault. */
  read<T>(source: string, use: (cursor: TreeSitter.TreeCursor, matches: () => TreeSitter.QueryMatch[]) => T) {
    this.loaded ??= this.native();
    const { parser, query } = this.loaded;
    const deadline = Date.now() + PARSE_TIMEOUT_SECONDS * 1000;
    // The native binding needs a buffer as long as the text, and only the other takes its time limit here.
    const options = { bufferSize: source.length + 2, progressCallback: () => Date.now() > deadline };
    const tree = parser.parse(source, undefined, options);
    if (!tree) {
      parser.reset();
      throw new UnreadableSource(`parsing it took more than ${PARSE_TIMEOUT_SECONDS} seconds`);
    }
    const root = tree.rootNode;
    const cursor = root.walk();
    try {
      return root.hasError ? undefined : use(cursor, () => query?.matches(root) ?? []);
    } finally {
      // Only WebAssembly's objects have to be freed.
      cursor.delete?.();
      tree.delete?.();
    }
  }

  private async loadEither(): Promise<void> {
    try {
      this.loaded ??= this.native();
    } catch (nativeError) {
      this.loaded = await this.wasm().catch((wasmError) => {
        const [native, wasm] = [nativeError, wasmError].map((error) => reasonOf(error).trim().split("\n")[0]);
        throw new InputError(`cannot load the parser (native: ${native}; WebAssembly: ${wasm}): install again`);
      });
    }
  }

  private native(): Loaded {
    const Parser = load("tree-sitter");
    const language = load(this.packageName);
    // Without this description the binding does not generate a class for each rule, which nothing here would use.
    language.nodeTypeInfo = [];
    const loaded = this.prepare({ Parser, Query: Parser.Query }, language);
    loaded.parser.setTimeoutMicros(PARSE_TIMEOUT_SECONDS * 1e6);
    return loaded;
  }

  private async wasm(): Promise<Loaded> {
    const binding: typeof TreeSitter = load("web-tree-sitter");
    const grammar = readFileSync(new URL(`${this.packageName}.wasm`, WASM_FOLDER));
    // A failure is thrown as well as printed.
    await binding.Parser.init({ printErr: () => {} });
    return this.prepare(binding, await binding.Language.load(grammar));
  }

  private prepare({ Parser, Query }: Binding, language: TreeSitter.Language): Loaded {
    const parser = new Parser();
    parser.setLanguage(language);
    if (!this.queries) return { parser };
    const files = readdirSync(this.queries).filter((name) => name.endsWith(".scm"));
    // Compiling has a large fixed cost, so the files make one query.
    const patterns = files.map((name) => readFileSync(new URL(name, this.queries), "utf8"));
    return { parser, query: new Query(language, patterns.join("\n")) };
  }
}
