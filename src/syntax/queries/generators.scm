; for (x <- rdd if keep(x); y = f(x)) …, whose parts become calls of map, flatMap, foreach and withFilter
(enumerator) @enumerator
(enumerator (guard) @enumerator)
