// How the value is declared. `declare` adds it to the job, and returns how the closure spells it.
import { block } from "./scala.js";

const inMethod = (job) => !job.placement.inClassBody;
const hasConstructor = (job) => job.scope.hasConstructor;

function binding(job, keyword, name = job.holder.name) {
  const needsType = keyword.endsWith("def") || keyword.endsWith("var") || keyword === "final val typed";
  const typed = needsType || (keyword !== "final val" && job.dice.chance("typed", 0.4));
  return `${keyword.replace(" typed", "")} ${name}${typed ? `: ${job.holder.type}` : ""} = ${job.init}`;
}

function traitsOf(keyword) {
  return { isVar: /\bvar\b/.test(keyword), isDef: /\bdef\b/.test(keyword), isLazy: /\blazy\b/.test(keyword) };
}

function member(keyword, more = {}) {
  return {
    id: keyword.replace(/\W+/g, "-").replace(/^-/, ""),
    isOwnMember: true,
    ...traitsOf(keyword),
    declare(job) {
      (job.declaresLate ? job.lateMembers : job.members).push(binding(job, keyword));
      return job.toss("this", "written", "implied", 0.1) ? `this.${job.holder.name}` : job.holder.name;
    },
    ...more,
  };
}

function local(keyword, weight) {
  return {
    id: `local-${keyword.replace(" ", "-")}`,
    weight,
    isLocal: true,
    when: inMethod,
    ...traitsOf(keyword),
    declare(job) {
      job.locals.push(binding(job, keyword));
      return job.holder.name;
    },
  };
}

/** A member, and a local that stands for it. */
function copy(keyword, weight) {
  return {
    ...local(keyword, weight),
    id: `member-copied-to-${keyword.replace(" ", "-")}`,
    declare(job) {
      job.members.push(binding(job, "val"));
      job.locals.push(`${keyword} copied = ${job.holder.name}`);
      return "copied";
    },
  };
}

function parameter(id, list, prefix, arrow, more) {
  return {
    id,
    declare(job) {
      job[list].push({ text: `${prefix}${job.holder.name}: ${arrow}${job.holder.type}`, argument: job.init });
      return job.holder.name;
    },
    ...more,
  };
}

function inherited(id, head, more = {}) {
  const isClass = head.startsWith("class");
  return {
    id,
    declare(job) {
      job.support.push(block(head, [binding(job, "val")]));
      job.parents.push({ name: "Defaults", isClass });
      return job.holder.name;
    },
    ...more,
  };
}

function inObject(id, imported) {
  return {
    id,
    declare(job) {
      job.support.push(block("object Defaults", [binding(job, "val")]));
      if (imported) job.members.push("import Defaults._");
      return imported ? job.holder.name : `Defaults.${job.holder.name}`;
    },
  };
}

export const DECLARATIONS = [
  member("val", { weight: 6 }),
  member("private val", { weight: 3 }),
  member("private[this] val", { when: (job) => job.line.id !== "3", weight: 0.5 }),
  member("var", { weight: 2 }),
  member("def", { weight: 2 }),
  member("lazy val", { weight: 2 }),
  member("@transient lazy val"),
  member("@transient val", { weight: 0.7, when: (job) => !job.holder.isPrimitive && job.holder.id !== "interpolated" }),
  member("final val", { when: (job) => job.holder.isLiteral }),
  member("final val typed", { weight: 0.5, when: (job) => job.holder.isLiteral }),
  parameter("constructor-parameter", "parameters", "", "", { weight: 5, when: hasConstructor }),
  parameter("constructor-val", "parameters", "val ", "", { weight: 3, when: hasConstructor }),
  inherited("inherited-from-trait", "trait Defaults"),
  inherited("inherited-from-class", "class Defaults"),
  inherited("inherited-from-serializable", "class Defaults extends Serializable", { weight: 0.5 }),
  inObject("in-other-object", false),
  inObject("imported-from-object", true),
  {
    id: "abstract",
    weight: 4,
    when: (job) => job.scope.hasChild && !job.operator.isEager,
    declare(job) {
      job.members.push(
        `${job.dice.chance("abstract val", 0.5) ? "val" : "def"} ${job.holder.name}: ${job.holder.type}`,
      );
      job.child.members.push(binding(job, "val"));
      return job.holder.name;
    },
  },
  {
    id: "outer-member",
    weight: 10,
    when: (job) => job.scope.hasOuter,
    declare(job) {
      job.outer.push(binding(job, "val"));
      return job.holder.name;
    },
  },
  {
    id: "imported-from-member",
    declare(job) {
      job.support.push(`case class Bundle(${job.holder.name}: ${job.holder.type})`);
      job.members.push(`val bundle = Bundle(${job.init})`, "import bundle._");
      return job.holder.name;
    },
  },
  {
    id: "in-companion",
    when: (job) => job.scope.hasCompanion,
    declare(job) {
      job.companion.push(binding(job, "val"));
      return `Job.${job.holder.name}`;
    },
  },
  local("val", 3),
  local("var", 0.7),
  local("def", 1),
  local("lazy val", 1),
  copy("val", 2),
  copy("lazy val", 1),
  copy("def", 0.5),
  parameter("method-parameter", "methodParameters", "", "", { weight: 2, isLocal: true, when: inMethod }),
  parameter("by-name-parameter", "methodParameters", "", "=> ", { isLocal: true, isDef: true, when: inMethod }),
  {
    id: "by-name-parameter-reads-member",
    weight: 0.5,
    isLocal: true,
    when: inMethod,
    declare(job) {
      job.members.push(binding(job, "val"));
      job.innerParameters.push({ text: `supplied: => ${job.holder.type}`, argument: job.holder.name });
      return "supplied";
    },
  },
];

const PLAIN_VALUES =
  /^(val|private-val|constructor-.*|inherited-from-trait|local-val|member-copied-to-val|method-parameter)$/;

export function declarationsFor(holder) {
  return holder.mustBeShipped ? DECLARATIONS.filter(({ id }) => PLAIN_VALUES.test(id)) : DECLARATIONS;
}
