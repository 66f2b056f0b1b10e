; A def whose result Spark may ship, such as createTransformFunc
(function_definition) @definition
