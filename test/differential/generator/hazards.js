// Things that make the obvious fix wrong, and show in the job's value when it is applied.
// `prepare` runs before the value is declared, `apply` after the route is laid.
import { block } from "./scala.js";

const TRACE = block("object Trace", [
  "val calls = new AtomicInteger",
  "def counted[A](value: A): A = { calls.incrementAndGet(); value }",
]);

const inMethod = (job) => !job.placement.inClassBody;
const canChangeBeforeAction = (job) => inMethod(job) && !job.operator.isEager;
const deferred = (job) => job.declaration.isDef || job.declaration.isLazy;
const mayComeLate = (job) => job.declaration.isOwnMember && !job.route.readsInConstructor;
const capitalized = (name) => name[0].toUpperCase() + name.slice(1);

function trace(job) {
  job.support.push(TRACE);
  job.init = `Trace.counted(${job.init})`;
}

/** The call runs only once the value exists, and the job tries both ways. */
function guard(id, wrap) {
  return {
    id,
    weight: 2,
    // A plain parent class is built again in each task, where it would never be ready.
    when: (job) => inMethod(job) && deferred(job) && mayComeLate(job) && job.scope.id !== "abstract-parent",
    prepare(job) {
      job.members.push("var ready = false");
      job.init = `if (ready) ${job.init} else sys.error("not ready")`;
      job.guard = wrap;
    },
  };
}

export const HAZARDS = [
  { id: "none", weight: 14 },
  {
    id: "def-with-effect",
    weight: 8,
    // Sorting compares as often as it likes.
    when: (job) => job.declaration.isDef && !/ordering|sortBy/.test(job.operator.id),
    prepare: trace,
    apply: (job) => job.observed.push("Trace.calls.get"),
  },
  {
    id: "lazy-with-effect",
    weight: 8,
    when: (job) => job.declaration.isLazy && canChangeBeforeAction(job),
    prepare: trace,
    apply(job) {
      job.beforeAction.push("val early = Trace.calls.get > 0");
      job.alongside.push("early");
    },
  },
  {
    id: "def-reads-task-context",
    weight: 4,
    when: (job) => job.declaration.isDef && job.holder.other,
    prepare(job) {
      job.init = `if (TaskContext.get() == null) ${job.holder.other} else ${job.init}`;
    },
  },
  {
    id: "assigned-before-action",
    weight: 20,
    when: (job) => job.declaration.isVar && job.holder.other && canChangeBeforeAction(job),
    apply: (job) => job.beforeAction.push(`${job.reference} = ${job.holder.other}`),
  },
  {
    id: "assigned-by-method-before-action",
    weight: 10,
    when: (job) =>
      job.declaration.isVar && job.declaration.isOwnMember && job.holder.other && canChangeBeforeAction(job),
    apply(job) {
      job.members.push(`def retune(): Unit = ${job.reference} = ${job.holder.other}`);
      job.beforeAction.push("retune()");
    },
  },
  {
    id: "changed-before-action",
    weight: 10,
    when: (job) => job.holder.change && canChangeBeforeAction(job),
    apply: (job) => job.beforeAction.push(job.holder.change(job.reference)),
  },
  {
    id: "configured-after-creation",
    weight: 10,
    when: (job) => job.holder.change && job.declaration.id !== "abstract",
    apply: (job) => job[job.declaration.isLocal ? "locals" : "members"].push(job.holder.change(job.reference)),
  },
  guard("guarded-by-if", (call) => `if (ready) ${call} else "waiting"`),
  guard("guarded-by-and", (call) => `ready && (${call}).toString.nonEmpty`),
  guard("guarded-by-match", (call) => block("ready match", ['case false => "waiting"', `case true => ${call}`])),
  guard("guarded-by-name", (call) => `(if (ready) None else Some("waiting")).getOrElse(${call})`),
  {
    id: "branch-never-taken",
    weight: 1.5,
    apply(job) {
      const { use } = job;
      const keyword = job.dice.chance("fallback", 0.5) ? "def" : "lazy val";
      job.members.push(`${keyword} fallback: Int = sys.error("no fallback")`);
      // The compiler would fold a comparison of two literals, and drop the branch.
      job.use = (n) => `(if (${n === "1" ? "math.abs(1)" : n} > 99) fallback else ${use(n)})`;
    },
  },
  {
    id: "declared-after-closure",
    weight: 20,
    when: (job) => job.placement.inClassBody && !job.operator.isEager && mayComeLate(job),
    prepare(job) {
      job.declaresLate = true;
    },
  },
  {
    id: "likely-names-taken",
    weight: 1.5,
    when: inMethod,
    apply(job) {
      const { name } = job.holder;
      const names = [`local${capitalized(name)}`, `${name}Local`, `${name}Value`];
      const list = job.dice.chance("names are members", 0.5) ? "members" : "locals";
      job[list].push(...names.map((taken, index) => `val ${taken} = ${100 + index}`));
      job.alongside.push(names.join(" + "));
    },
  },
  {
    id: "name-shadowed-in-closure",
    apply(job) {
      const { use } = job;
      job.use = (n) => `${use(n)} + List(10).map(${job.holder.name} => ${job.holder.name} + 1).sum`;
    },
  },
  {
    id: "name-taken-in-companion",
    weight: 3,
    when: (job) => job.scope.hasCompanion && /def/.test(job.route.id),
    apply(job) {
      job.companion.push("def scale(v: Int): Int = -v", "def twice(v: Int): Int = -v");
      job.observed.push("Job.scale(1) + Job.twice(2)");
    },
  },
  {
    id: "companion-with-effect",
    weight: 3,
    when: (job) => job.scope.hasCompanion && /def/.test(job.route.id) && job.declaration.id !== "in-companion",
    apply(job) {
      job.support.push(TRACE);
      job.companion.push("val loaded = Trace.counted(true)");
      job.observed.push("Trace.calls.get");
    },
  },
  {
    id: "overloaded",
    weight: 4,
    when: (job) => job.route.isMethod,
    apply(job) {
      job.members.push("def scale(v: String): Int = v.length");
      job.alongside.push('scale("four")');
    },
  },
  {
    id: "overridden",
    weight: 20,
    when: (job) => job.scope.hasChild && (job.route.isMethod || job.route.id === "pure-member-def"),
    apply: (job) =>
      job.child.members.push(`override def ${job.route.isMethod ? "scale" : "twice"}(v: Int): Int = v + 50`),
  },
];
