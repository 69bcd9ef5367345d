; Eager or lazy (press s): an argument runs once, never or twice
; paso: --with let,lambda
(let (x (/ 1 0)) 7)
((lambda (x) (* x x)) (+ 1 2))
