; new JdbcRDD(…), which the normalized copy spells '{ class a extends a(…) }
(quote_expression (class_definition)) @new

; The arguments of a parent, in `new Stage(f)` and in `extends Stage(f)`
(extends_clause (arguments) @parent)
