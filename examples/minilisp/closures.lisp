; A closure keeps its x; under dynamic scope (press s) it is 12
; paso: --with let,lambda --strategy static --mode big
(let (x 1) (let (f (lambda (y) (+ x y))) (let (x 10) (f 2))))
(((lambda (x) (lambda (y) (- x y))) 5) 3)
