; The names that may be an operator of Spark's, or a helper that passes a function on to one.
; Every name is spelled `a` in the normalized copy, so which method it is gets decided later, from the user's text.

; rdd.map(f), and with no arguments rdd.collect
(field_expression field: (_) @method)

; rdd map f
(infix_expression operator: (_) @method)

; rdd collect
(postfix_expression (_) (_) @method)

; !done, which calls unary_!
(prefix_expression ["+" "-" "!" "~"] @method)

; case Keys.first =>, and case Keys.Pair(a, b) =>
(stable_identifier (_) (_) @method)
(case_class_pattern type: (stable_type_identifier (_) (_) @method))

; udf(f), and _(f)
(call_expression function: [(identifier) (wildcard)] @function)

; udf[A, B](f). The grammar reads `a + f[T]` as `(a + f)[T]`.
(generic_function
  function: [
    [(identifier) (wildcard)] @function
    (prefix_expression [(identifier) (wildcard)] @function)
    (infix_expression right: [(identifier) (wildcard)] @function)
    (infix_expression right: (prefix_expression [(identifier) (wildcard)] @function))
  ])
