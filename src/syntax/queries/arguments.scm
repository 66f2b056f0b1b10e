; Every argument, since `_ + k` and a method value are not lambdas to the grammar.

; rdd.aggregate(zero)(add, merge), new JdbcRDD(sc, connect), extends Stage(f)
(arguments (_) @argument)

; rdd.map { x => … }, rdd.collect { case … }
(call_expression arguments: [(block) (case_block)] @argument)

; rdd map f. The left side is the argument of an operator that ends in a colon: f +: steps
(infix_expression left: (_) @argument right: (_) @argument)

; rdd map (f), pairs reduceByKey (f, 8)
(infix_expression right: [(parenthesized_expression (_) @argument) (tuple_expression (_) @argument)])
