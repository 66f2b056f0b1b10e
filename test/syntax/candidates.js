// What the queries must find, worked out from the plain tree alone.
import { callOf, wholeCall } from "#src/semantic/calls.js";
import { candidatesIn } from "#src/syntax/candidates.js";
import { fileOf, nodesIn } from "#src/syntax/tree.js";

function argListsOf(node) {
  switch (node.kind) {
    case "select":
      return callOf(wholeCall(node)).argLists;
    case "name":
      return wholeCall(node) === node ? undefined : callOf(wholeCall(node)).argLists;
    case "new":
      return node.of.argLists ?? [];
    case "parent":
      return node.argLists.length > 0 ? node.argLists : undefined;
    case "def":
      return node.body && !isGiven(node) ? [] : undefined;
    default:
      return node.kind === "enumerator" ? [] : undefined;
  }
}

const isGiven = ({ modifiers }) => modifiers.some(({ name, start, end }) => name === "implicit" && start === end);

function describe({ node, argLists }) {
  const lists = argLists.map((args) => `(${args.map(({ start, end }) => `${start}-${end}`)})`);
  const source = fileOf(node).text.slice(Math.max(node.start, node.end - 40), node.end);
  return `${node.kind} ${node.start}-${node.end} ${lists.join("")} ${source}`;
}

export const foundIn = (root) => candidatesIn(root).map(describe);

export function expectedIn(root) {
  const all = nodesIn(root).map((node) => ({ node, argLists: argListsOf(node) }));
  return all.filter(({ argLists }) => argLists).map(describe);
}
