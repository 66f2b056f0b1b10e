/** The library's ways to throw, to catch and to report a failure. */

export const THROWING_FUNCTIONS = /^scala\.(sys\.error|(Predef\.)?(require|assert))$/;
export const STANDARD_EXCEPTIONS = /^(Illegal\w+|Runtime|NoSuchElement|UnsupportedOperation|)Exception$/;
export const CATCHES_SPARK = /^(Throwable|Exception|SparkException|NotSerializableException)$/;
export const FAILURE_EXTRACTORS = /^(NonFatal|Failure)$/;
export const CATCHING_CALLS = /^(Try|intercept)$/;
export const REPORTS = /^(print\w*|log\w*|error|warn\w*|info|debug|fatal|severe|stop|close)$/;
export const GIVES_UP = /^(exit|halt|fail)$/;
export const HIDES_FAILURE = /^(getOrElse|orElse|toOption|isSuccess|isFailure|failed|toEither|fold)$/;
