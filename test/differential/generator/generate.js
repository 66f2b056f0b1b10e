// Puts a job together from one choice in each dimension.
import { declarationsFor } from "./declarations.js";
import { Dice } from "./dice.js";
import { FIELDS } from "./fields.js";
import { HAZARDS } from "./hazards.js";
import { HOLDERS } from "./holders.js";
import { LAYOUTS } from "./layouts.js";
import { OPERATORS } from "./operators.js";
import { INPUTS, PLACEMENTS } from "./placements.js";
import { ROUTES } from "./routes.js";
import { block, declared, definition, passed } from "./scala.js";
import { SCOPES, SERIALIZABILITY } from "./scopes.js";
import { ordinaryCall, SPELLINGS } from "./spellings.js";

/** A job in the making. The dimensions add text to its lists. */
class Draft {
  features = {};
  /** At the top level: what the job leans on, and the job itself. */
  support = [];
  definitions = [];
  /** Of the class or object that has the closure, and of those around it. */
  typeParameters = "";
  typeArguments = "";
  parameters = [];
  parents = [];
  members = [];
  lateMembers = [];
  companion = [];
  outer = [];
  child = { parents: [], members: [] };
  /** Of `compute`, which Main calls, and of `attempt`, which has the closure when `compute` does not. */
  methodParameters = [];
  innerParameters = [];
  locals = [];
  beforeAction = [];
  /** Values returned with the result: by the method, and by Main. */
  alongside = [];
  observed = [];
  main = [];

  constructor(dice, line) {
    this.dice = dice;
    this.line = line;
  }

  choose(dimension, options, ...context) {
    const possible = options.filter((option) => !option.when || option.when(this, ...context));
    const option = this.dice.pick(dimension, possible);
    this[dimension] = option;
    this.features[dimension] = option.id;
    if (option.support) this.support.push(option.support);
    return option;
  }

  /** A dimension with two values. Says whether the first came up. */
  toss(dimension, first, second, probability) {
    const isFirst = this.dice.chance(dimension, probability);
    this.features[dimension] = isFirst ? first : second;
    return isFirst;
  }

  get usesLocals() {
    return this.declaration.isLocal || this.route.isLocal || this.operator.locals !== undefined;
  }
}

const tuple = (values) => (values.length === 1 ? values[0] : `(${values.join(", ")})`);

function addInput(job) {
  const { parameter, anywhere, setup } = job.choose("input", INPUTS);
  const { scope, placement, operator } = job;
  const inConstructor = placement.inClassBody || job.dice.chance("input in constructor", 0.15);
  if (scope.wrapsInput || (scope.hasConstructor && inConstructor)) job.parameters.push(parameter);
  else if (placement.inClassBody) job.members.push(anywhere);
  else job.methodParameters.push(parameter);
  const implicits = operator.needsSession ? ["import spark.implicits._"] : [];
  job.locals.push(...implicits, ...(operator.imports ?? []), ...setup, ...(operator.locals ?? []));
}

function addValue(job) {
  const holder = job.choose("holder", HOLDERS);
  const declaration = job.choose("declaration", declarationsFor(holder));
  const route = job.choose("route", ROUTES);
  const hazard = job.choose("hazard", HAZARDS);
  job.init = holder.init;
  hazard.prepare?.(job);
  job.reference = declaration.declare(job);
  // Inside a nested class, `this` is another object.
  const reference = /object|class/.test(route.id) ? job.reference.replace("this.", "") : job.reference;
  job.use = route.lay(job, (n) => `${n} * ${holder.read(reference)}`);
  hazard.apply?.(job);
}

function addFields(job) {
  const inChild = job.scope.hasChild && job.toss("fields in", "child", "parent", 0.5);
  job.choose("fields", FIELDS).apply(job, inChild ? job.child : job);
  const { parent } = job.choose("serializable", SERIALIZABILITY);
  const marksChild = job.scope.hasChild && job.toss("marker on", "child", "parent", 0.5);
  if (parent) (marksChild ? job.child : job).parents.push(parent);
}

/** The call that takes the closure, and whether a `.` can follow it. */
function writeCall(job) {
  const { operator } = job;
  const withoutThis = (n) => job.use(n).replaceAll("this.", "");
  if (operator.site) return { call: operator.site(withoutThis), isSimple: true };
  const entries = Object.entries(operator.parameters);
  const fn = {
    names: entries.map(([name]) => name),
    types: entries.map(([, type]) => type),
    typed: entries.map(([name, type]) => `${name}: ${type}`).join(", "),
    returns: operator.returns,
    body: operator.body(job.use),
  };
  const spelling = job.choose("spelling", SPELLINGS, fn);
  if (spelling.id === "anonymous-class") fn.body = operator.body(withoutThis);
  const call = (spelling.call ?? ordinaryCall)(operator, spelling.write(job, fn));
  return { call, isSimple: !spelling.call || spelling.isSimple };
}

/** The statements that make the call, and the expression that then gives its value. */
function writeSteps(job) {
  const { call, isSimple } = writeCall(job);
  const { action, outcome } = job.operator;
  if (outcome) return { steps: [call, ...job.beforeAction], value: outcome };
  const mustName = job.placement.inClassBody || job.beforeAction.length > 0 || !isSimple;
  if (mustName || job.dice.chance("named result", 0.3)) {
    return { steps: [`val result = ${call}`, ...job.beforeAction], value: action("result") };
  }
  return { steps: [], value: action(call) };
}

function addMethod(job) {
  const { steps, value } = writeSteps(job);
  const { placement } = job;
  const head = `def compute(${declared(job.methodParameters)}): Any`;
  const result = tuple([value, ...job.alongside]);
  if (placement.inClassBody) {
    job.members.push(...job.locals, ...steps, ...job.lateMembers, definition(head, [result]));
    return;
  }
  job.members.push(...(placement.members ?? []));
  const guarded = job.guard && [job.guard(steps.length > 0 ? block("", [...steps, result]) : result)];
  const body = [...job.locals, ...placement.wrap(guarded ?? [...steps, result])];
  if (!job.guard && job.innerParameters.length === 0) {
    job.members.push("", definition(head, body));
    return;
  }
  const forwarded = job.methodParameters.map(({ text }) => ({ text, argument: text.split(":")[0] }));
  const parameters = [...forwarded, ...job.innerParameters];
  const attempt = `attempt(${passed(parameters)})`;
  const attempts = job.guard ? [`val first = ${attempt}`, "ready = true", `(first, ${attempt})`] : [attempt];
  job.members.push("", definition(`private def attempt(${declared(parameters)}): Any`, body));
  job.members.push("", definition(head, attempts));
}

function addMain(job) {
  if (job.members[0] === "") job.members.shift();
  const instance = job.scope.build(job);
  if (job.companion.length > 0) job.definitions.push(block("object Job", job.companion));
  const result = tuple([`${instance}.compute(${passed(job.methodParameters)})`, ...job.observed]);
  job.definitions.push(block("object Main", [definition("def run(spark: SparkSession): Any", [...job.main, result])]));
}

/** Job number `index` of a seed: `{ name, files, features }`. */
export function generateJob(seed, index, line) {
  const job = new Draft(new Dice(`${seed} ${index}`), line);
  job.choose("scope", SCOPES);
  job.choose("placement", PLACEMENTS);
  // A task that needs an object waits for its constructor, which must therefore not wait for the task.
  // Nor may that of a plain parent class, which runs again in each task.
  const mayRunJobs = !(job.placement.inClassBody && (job.scope.isObject || job.scope.id === "abstract-parent"));
  job.choose(
    "operator",
    OPERATORS.filter((operator) => mayRunJobs || !operator.isEager),
  );
  addInput(job);
  addValue(job);
  addFields(job);
  addMethod(job);
  addMain(job);
  const files = job.choose("layout", LAYOUTS).files(job);
  return { name: `seed-${seed}-job-${index}`, files, features: job.features };
}

export function generateJobs(seed, count, line) {
  return Array.from({ length: count }, (_, index) => generateJob(seed, index, line));
}
