; Homework: one operation a step
(- (+ 20 3) (- -18 (+ 50 20)))
(not (+ 1 (- 3 (sqrt 8))))
(* (add1 (/ 17 5)) (sub1 (sqrt 81)))
