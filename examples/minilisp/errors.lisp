; Errors are passed outward by rules; a boolean operand is stuck
(+ 1 (/ 6 (- 2 2)))
(not (sqrt -2))
(+ 1 #t)
