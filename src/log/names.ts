import type { LoggedClosure } from "./failure.js";

/** Projects do put their own classes in Spark's packages, most often below `ml`, so those are not listed. */
const SPARK =
  /^org\.apache\.spark\.(?:[A-Z]|(?:api|broadcast|deploy|errors|executor|graphx|internal|io|memory|rdd|repl|rpc|scheduler|serializer|shuffle|sql|storage|streaming|util)\.)/;
const PLATFORM =
  /^(?:javax?|jdk|sun|scala|py4j|com\.(?:sun|databricks\.(?:spark\.util|backend|logging|sql))|org\.(?:apache\.(?:xbean|hadoop)|sparkproject|spark_project))\./;
/** What the shell and notebooks wrap each cell in. */
const WRAPPER = /^(?:line[\da-f]+|read|iwC?|eval)$/;

export function isSpark(className: string): boolean {
  return SPARK.test(className);
}

export function isProgram(className: string): boolean {
  return !SPARK.test(className) && !PLATFORM.test(className);
}

/** The parts of a type's name in the source, from its name there or in the JVM. */
function partsOf(name: string): string[] {
  const parts = name.replace(/\$\$(?:anon|Lambda).*|\[.*/, "").split(/[.$]/);
  return parts.filter((part) => part !== "" && !/^(?:class|package|_|\d+)$/.test(part) && !WRAPPER.test(part));
}

/** The JVM's name may have more in front, as when a jar is shaded or a script is wrapped. */
export function isSameType(jvmName: string, sourceName: string): boolean {
  const logged = partsOf(jvmName);
  const source = partsOf(sourceName);
  if (source.length === 0) return logged.length === 0;
  return `.${logged.join(".")}`.endsWith(`.${source.join(".")}`);
}

/** The def or val that a method or function was compiled from, where its name tells. */
export function memberOf({ className, method }: LoggedClosure): string | undefined {
  // Up to Scala 2.11 a function is a class, `Job$$anonfun$run$1`. So is a partial function in every version.
  const inClassName = /\$\$anonfun\$(?:\$nestedInanonfun\$)?(.*)/.exec(className)?.[1];
  const compiled = inClassName ?? method.replace(/^\$anonfun\$/, "");
  // A private member that an inner class uses is expanded to `com$acme$Job$$run`.
  const name = /^(?:(?!anon)[a-z]\w*\$(?:[a-z]\w*\$)*(?:[A-Z]\w*\$)+\$(?!anon))?([^$]*)/.exec(compiled)?.[1];
  return !name || /^(?:\d+|new|<(?:cl)?init>|delayedEndpoint)$/.test(name) ? undefined : name;
}
