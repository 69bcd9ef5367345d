; Recursion: letrec unfolds its definition once for each call
; paso: --with if0,letrec
(letrec (f (lambda (n) (if0 n 1 (* n (f (- n 1)))))) (f 2))
