// How the function is written. Each gets `{ names, typed, types, returns, body }` and returns the argument's text.
import { block, indent } from "./scala.js";

const inferred = (job) => !job.operator.needsTypes;
const plainlyInferred = (job) => inferred(job) && !job.operator.isOverloaded;
const unary = (_job, fn) => fn.names.length === 1;
const canBeMember = (job) => !job.usesLocals;
const alone = (job) => job.operator.receiver && !job.operator.before && !job.operator.after;

const head = ({ names }) => (names.length === 1 ? names[0] : `(${names.join(", ")})`);
const lambda = (fn) => `${head(fn)} => ${fn.body}`;
const typedLambda = (fn) => `(${fn.typed}) => ${fn.body}`;
const method = (fn) => `def convert(${fn.typed}): ${fn.returns} = ${fn.body}`;

/** `n * factor` and `scale(n)` can be written with `_`. */
function withPlaceholder({ body }) {
  if (body.match(/\bn\b/g)?.length !== 1) return undefined;
  return /^n |^[\w.]+\(n\)/.test(body) ? body.replace(/\bn\b/, "_") : undefined;
}

function named(id, list, define, argument, more = {}) {
  return {
    id,
    when: (job) => list === "locals" || canBeMember(job),
    write(job, fn) {
      job[list].push(define(fn));
      return argument;
    },
    ...more,
  };
}

export const SPELLINGS = [
  { id: "lambda", weight: 6, when: inferred, write: (_job, fn) => lambda(fn) },
  { id: "typed-lambda", weight: 2, write: (_job, fn) => typedLambda(fn) },
  { id: "braces", weight: 2, when: inferred, write: (_job, fn) => `{ ${lambda(fn)} }` },
  {
    id: "braces-with-type",
    when: (job, fn) => unary(job, fn) && job.line.id !== "3",
    write: (_job, fn) => `{ ${fn.typed} => ${fn.body} }`,
  },
  {
    id: "several-lines",
    weight: 3,
    when: inferred,
    write: (_job, fn) => `{ ${head(fn)} =>\n${indent(`// one record\nval out = ${fn.body}\nout`)}\n}`,
  },
  { id: "case", weight: 2, when: plainlyInferred, write: (_job, fn) => `{ case ${lambda(fn)} }` },
  {
    id: "placeholder",
    weight: 8,
    when: (job, fn) => inferred(job) && unary(job, fn) && withPlaceholder(fn),
    write: (_job, fn) => withPlaceholder(fn),
  },
  {
    id: "statements-then-lambda",
    weight: 0.5,
    write: (_job, fn) => block("", ["val started = 1", typedLambda(fn)]),
  },
  {
    id: "anonymous-class",
    weight: 0.7,
    write(job, fn) {
      const parent = `Function${fn.types.length}[${[...fn.types, fn.returns].join(", ")}]`;
      const marker = job.toss("function class", "serializable", "plain", 0.8) ? " with Serializable" : "";
      return block(`new ${parent}${marker}`, [method(fn).replace("convert", "apply")]);
    },
  },
  named("local-function-val", "locals", (fn) => `val convert = ${typedLambda(fn)}`, "convert"),
  named("member-function-val", "members", (fn) => `val convert = ${typedLambda(fn)}`, "convert"),
  named("local-method", "locals", method, "convert _"),
  named("member-method-underscore", "members", method, "convert _"),
  named("member-method", "members", method, "convert", {
    weight: 2,
    when: (job) => canBeMember(job) && plainlyInferred(job),
  }),
  {
    id: "infix",
    when: (job) => alone(job) && inferred(job) && /^\w+$/.test(job.operator.method),
    write: (_job, fn) => `{ ${lambda(fn)} }`,
    call: ({ receiver, method: name }, argument) => `${receiver} ${name} ${argument}`,
  },
  {
    id: "named-argument",
    when: (job) => job.operator.argumentName,
    write: (job, fn) => `${job.operator.argumentName} = ${lambda(fn)}`,
  },
  {
    id: "for",
    weight: 2,
    when: (job) => job.operator.allowsFor,
    write: (_job, fn) => fn.body,
    call: ({ receiver }, body) => `for (n <- ${receiver}) yield ${body}`,
  },
  {
    id: "chain-on-new-lines",
    when: (job) => alone(job) && inferred(job),
    write: (_job, fn) => lambda(fn),
    call: ({ receiver, method: name }, argument) => `${receiver}\n  .${name}(${argument})`,
    isSimple: true,
  },
];

export function ordinaryCall({ receiver, method: name, before = [], after = [] }, argument) {
  const callee = receiver ? `${receiver}.${name}` : name;
  const all = [...before, argument, ...after];
  return all.length === 1 && argument.startsWith("{") ? `${callee} ${argument}` : `${callee}(${all.join(", ")})`;
}
