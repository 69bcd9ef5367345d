; Eager or lazy: s switches, and an argument is evaluated once, never or twice
; paso: --with let,lambda
(let (x (/ 1 0)) 7)
((lambda (x) (* x x)) (+ 1 2))
