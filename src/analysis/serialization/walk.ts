/** The state of one walk over a value, in the order in which ObjectOutputStream would go. */

import { argumentsOf, type Invocation } from "../../semantic/calls.js";
import { type Decl, isJava, paramsOf } from "../../semantic/declarations.js";
import { memberSources } from "../../semantic/hierarchy.js";
import type { ClassDef, DefDef, Expr, Param } from "../../syntax/ast.js";
import type { Analysis } from "../analysis.js";
import { Confidence, confidenceOf, type Fault, OPAQUE } from "./faults.js";

/** The arguments of the calls and constructors that the walk came through, by class their receivers, and the Java constructors. */
export type Bindings = ReadonlyMap<Param | ClassDef | DefDef, { args: Expr[]; outer: Bindings }>;

export const UNBOUND: Bindings = new Map();

/** The answer for something that is still being judged, or that has led back to such a thing. */
const UNSETTLED: Fault[] = [];

const MAX_DEPTH = 300;
/** In a large library, the callers of callers lead to nearly all of its code. */
const MAX_DISTANT_ARGUMENTS = 100;
/** So do the fields of subclasses. After this many steps, what can only give a warning is not followed inside an instance. */
const MAX_GUESSING_STEPS = 80;
/** Outside an instance, it is followed this many times as long. */
const NEAR_FACTOR = 4;

function isConstructorParameter({ parent }: Decl): boolean {
  return parent.kind === "class" || (parent.kind === "def" && parent.name === "this");
}

function givenBy(invocation: Invocation): Map<Param | ClassDef | DefDef, Expr[]> {
  const { target, ambiguous } = invocation;
  const given: Map<Param | ClassDef | DefDef, Expr[]> = argumentsOf(invocation);
  for (const param of paramsOf(target)) if (!given.has(param) && param.default) given.set(param, [param.default]);
  if (target.name === "this" && !ambiguous && isJava(target)) given.set(target, []);
  return given;
}

export class Walk {
  private readonly results = new Map<Bindings, Map<string, Map<object, Fault[]>>>();
  private readonly calls = new Map<Invocation | Expr, Bindings>();
  private readonly unsettled: (() => void)[] = [];
  private cycles = 0;
  private depth = 0;
  private isAtCaller = false;
  /** The walk has gone to the callers of a constructor, so it does not know which of their instances is written. */
  private isAtConstructor = false;
  private distantArguments = 0;
  private steps = 0;
  /** Whatever is found from here on, the value may well be something else. */
  private isGuessing = false;
  private cutOffs = 0;
  /** Answers that were cut short, and so are good only for another guess. */
  private readonly partial = new Set<Fault[]>();
  /** The instances being written, outermost first. */
  private readonly open: ClassDef[] = [];

  constructor(
    readonly analysis: Analysis,
    private readonly guessingSteps = MAX_GUESSING_STEPS,
  ) {}

  /** Judges each thing once. A cycle adds nothing, just as a stream writes each object once. */
  once(question: string, subject: object, bindings: Bindings, judge: () => Fault[]): Fault[] {
    const answers = this.answersTo(question, bindings);
    const known = answers.get(subject);
    if (known === UNSETTLED) this.cycles++;
    if (known && !this.partial.has(known)) return known;
    if (this.isGuessing && (known || this.hasGuessedEnough)) {
      this.cutOffs++;
      return known ?? OPAQUE;
    }
    return this.depth < MAX_DEPTH ? this.answer(answers, subject, judge) : OPAQUE;
  }

  private get hasGuessedEnough(): boolean {
    return this.steps > this.guessingSteps * (this.open.length > 0 ? 1 : NEAR_FACTOR);
  }

  private answer(answers: Map<object, Fault[]>, subject: object, judge: () => Fault[]): Fault[] {
    this.steps++;
    const [cyclesBefore, unsettledBefore, cutOffsBefore] = [this.cycles, this.unsettled.length, this.cutOffs];
    answers.set(subject, UNSETTLED);
    this.depth++;
    const faults = judge();
    this.depth--;
    // What looked clean only because it led back to here is not clean if this is not.
    if (faults.length > 0) for (const forget of this.unsettled.splice(unsettledBefore)) forget();
    if (faults.length === 0 && this.cycles > cyclesBefore) this.unsettled.push(() => answers.delete(subject));
    else {
      const kept = [...faults];
      if (this.isGuessing && this.cutOffs > cutOffsBefore) this.partial.add(kept);
      answers.set(subject, kept);
    }
    return faults;
  }

  private answersTo(question: string, bindings: Bindings): Map<object, Fault[]> {
    const questions = this.results.get(bindings) ?? new Map<string, Map<object, Fault[]>>();
    const known = questions.get(question);
    const answers = known ?? new Map<object, Fault[]>();
    if (!known) this.results.set(bindings, questions.set(question, answers));
    return answers;
  }

  /** For what can fail only if it is there at all, such as the elements of a collection. */
  guessing(judge: () => Fault[]): Fault[] {
    const { isGuessing } = this;
    this.isGuessing = true;
    const faults = judge();
    this.isGuessing = isGuessing;
    return faults;
  }

  /** For the things that a value may be. Once one of them may pass, the others are guesses. */
  alternatives<T>(options: T[], judge: (option: T) => Fault[]): Fault[][] {
    let mayPass = false;
    return options.map((option) => {
      const faults = mayPass ? this.guessing(() => judge(option)) : judge(option);
      mayPass ||= confidenceOf(faults) < Confidence.Certain;
      return faults;
    });
  }

  /** The callers of a parameter are always looked at, and theirs until the walk has seen enough of them. */
  get mayVisitCallers(): boolean {
    return !this.isAtCaller || this.distantArguments < MAX_DISTANT_ARGUMENTS;
  }

  /** Every call of a def runs the closure in it, so one bad argument is enough. Not every instance of a class gets there. */
  isEveryCallShipped(param: Decl): boolean {
    return !isConstructorParameter(param) && param.parent.kind === "def" && !this.isAtConstructor;
  }

  atCaller(param: Decl, judge: () => Fault[]): Fault[] {
    const { isAtCaller, isAtConstructor } = this;
    if (isAtCaller) this.distantArguments++;
    this.isAtCaller = true;
    this.isAtConstructor ||= isConstructorParameter(param);
    const faults = judge();
    this.isAtCaller = isAtCaller;
    this.isAtConstructor = isAtConstructor;
    return faults;
  }

  writing(instance: ClassDef, judge: () => Fault[]): Fault[] {
    this.open.push(instance);
    const faults = judge();
    this.open.pop();
    return faults;
  }

  /** Whether the walk came through an instance of this class. Its `this` is then that instance, written already. */
  isWriting(cls: ClassDef): boolean {
    const isOpen = this.open.some((instance) => memberSources(this.analysis.project, instance).includes(cls));
    if (isOpen) this.cycles++;
    return isOpen;
  }

  /** Says that `this` in the members of `owner` is the object that `reference` is selected from. */
  bindReceiver(reference: Expr, owner: ClassDef, inner: Bindings, outer: Bindings): Bindings {
    const bound = this.calls.get(reference) ?? new Map([...inner, [owner, { args: [reference], outer }]]);
    this.calls.set(reference, bound);
    return bound;
  }

  /** Each call is bound once in a walk, which keeps recursive code finite. */
  bind(invocation: Invocation, outer: Bindings): Bindings {
    let bound = this.calls.get(invocation);
    if (!bound) {
      const given = givenBy(invocation);
      bound =
        given.size === 0
          ? outer
          : new Map([...outer, ...[...given].map(([param, args]) => [param, { args, outer }] as const)]);
      this.calls.set(invocation, bound);
    }
    return bound;
  }
}
