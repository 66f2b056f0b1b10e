// What stands between the closure and the value. `lay` takes `use`, which spells an Int from a name, and wraps it.
import { block } from "./scala.js";

const seesValue = (job) => !job.declaration.isLocal;
const inMethod = (job) => !job.placement.inClassBody;

/** The same definitions, once among the members and once among the locals. */
function bothWays(id, definitions, call, [memberWeight, localWeight], more = {}) {
  const route = (list) => (job, use) => {
    job[list].push(...definitions(use));
    return call;
  };
  return [
    { id: `member-${id}`, weight: memberWeight, when: seesValue, lay: route("members"), ...more },
    { id: `local-${id}`, weight: localWeight, when: inMethod, isLocal: true, lay: route("locals") },
  ];
}

/** The closure reads the value itself, and also uses definitions that do not. */
function beside(id, list, definitions, call, more = {}) {
  return {
    id,
    isLocal: list === "locals",
    when: (job) => list !== "locals" || inMethod(job),
    lay(job, use) {
      job[list].push(...definitions);
      return (n) => call(use(n));
    },
    ...more,
  };
}

const scale = (n) => `scale(${n})`;

export const ROUTES = [
  { id: "direct", weight: 14, lay: (_job, use) => use },
  ...bothWays("def", (use) => [`def scale(v: Int): Int = ${use("v")}`], scale, [3, 1], { isMethod: true }),
  ...bothWays("function-val", (use) => [`val scale = (v: Int) => ${use("v")}`], scale, [1.5, 1]),
  ...bothWays(
    "object",
    (use) => [block("object Scaler extends Serializable", [`def scale(v: Int): Int = ${use("v")}`])],
    (n) => `Scaler.scale(${n})`,
    [0.5, 0.4],
  ),
  ...bothWays(
    "class",
    (use) => [block("class Scaled(v: Int)", [`def result: Int = ${use("v")}`])],
    (n) => `new Scaled(${n}).result`,
    [0.5, 0.4],
  ),
  {
    id: "private-def-chain",
    weight: 2,
    when: seesValue,
    lay(job, use) {
      job.members.push(
        "/** Never below zero. */",
        "private def clamp(v: Int): Int = math.max(v, 0)",
        `private def scale(v: Int): Int = clamp(${use("v")}) // the rule`,
      );
      return scale;
    },
  },
  {
    id: "implicit-member",
    readsInConstructor: true,
    // A subclass has not yet set its value by then.
    when: (job) => seesValue(job) && job.declaration.id !== "abstract",
    lay(job, use) {
      job.support.push(
        "case class Step(size: Int)",
        block("object Steps", ["def advance(v: Int)(implicit step: Step): Int = v + step.size"]),
      );
      job.members.push(`implicit val step: Step = Step(${use("1")})`);
      return (n) => `Steps.advance(${n})`;
    },
  },
  {
    id: "context-bound",
    when: (job) => job.scope.hasConstructor,
    lay(job, use) {
      Object.assign(job, { typeParameters: "[T: ClassTag]", typeArguments: "[String]" });
      return (n) => `Array.ofDim[T](${use(n)}).length`;
    },
  },
  beside("pure-member-def", "members", ["def twice(v: Int): Int = v * 2"], (e) => `twice(${e})`, { weight: 2 }),
  beside("pure-private-def", "members", ["private def twice(v: Int) = v * 2"], (e) => `twice(${e})`),
  beside("pure-local-def", "locals", ["def twice(v: Int): Int = v * 2"], (e) => `twice(${e})`),
  beside(
    "top-level-def",
    "support",
    [block("object Maths", ["def twice(v: Int) = v * 2"])],
    (e) => `Maths.twice(${e})`,
  ),
  beside("inner-case-class", "members", ["case class Cell(size: Int)"], (e) => `Cell(${e}).size`),
  beside("local-case-class", "locals", ["case class Cell(size: Int)"], (e) => `Cell(${e}).size`, { weight: 0.4 }),
  beside(
    "inner-extractor",
    "members",
    [block("object Even", ["def unapply(v: Int): Option[Int] = if (v % 2 == 0) Some(v / 2) else None"])],
    (e) => `((${e}) match { case Even(half) => half; case odd => odd })`,
    { weight: 0.5 },
  ),
  beside("get-class", "members", [], (e) => `${e} + math.min(getClass.getName.length, 1)`, { weight: 0.3 }),
  { id: "nested-lambda", weight: 1.5, lay: (_job, use) => (n) => `List(${n}, 1).map(v => ${use("v")}).sum` },
];
