#lang racket/base
;; The small steps of sum.imp as a PLT Redex judgment. Every step builds its derivation.
;; `racket imp.rkt N` prints the sum and the number of steps.
(require racket/list racket/match redex/reduction-semantics)

(define-language Imp
  (e ::= n x (+ e e))
  (b ::= (< e e))
  (c ::= skip (:= x e) (seq c c) (while b c))
  (σ ::= ((x n) ...))
  (n ::= integer)
  (x ::= variable-not-otherwise-mentioned))

(define (get state name) (cond [(assq name state) => cadr] [else 0]))
(define (put state name value) (cons (list name value) (remf (λ (p) (eq? (car p) name)) state)))

(define-judgment-form Imp
  #:mode (int I I O)
  [--- "Num" (int n σ n)]
  [--- "Var" (int x σ ,(get (term σ) (term x)))]
  [(int e_0 σ n_0) (int e_1 σ n_1) --- "Add" (int (+ e_0 e_1) σ ,(+ (term n_0) (term n_1)))])

(define-judgment-form Imp
  #:mode (bool I I O)
  [(int e_0 σ n_0) (int e_1 σ n_1) --- "Low" (bool (< e_0 e_1) σ ,(< (term n_0) (term n_1)))])

(define-judgment-form Imp
  #:mode (small I O)
  [(int e σ n) --- "Ass" (small ((:= x e) σ) (skip ,(put (term σ) (term x) (term n))))]
  [(small (c_0 σ) (c_2 σ_1)) --- "Seq1" (small ((seq c_0 c_1) σ) ((seq c_2 c_1) σ_1))]
  [--- "Seq2" (small ((seq skip c) σ) (c σ))]
  [(bool b σ #t) --- "While-T" (small ((while b c) σ) ((seq c (while b c)) σ))]
  [(bool b σ #f) --- "While-F" (small ((while b c) σ) (skip σ))])

(define (sum n) `(while (< i ,n) (seq (:= i (+ i 1)) (:= s (+ s i)))))

(module+ main
  (define n (string->number (vector-ref (current-command-line-arguments) 0)))
  (let loop ([current (list (sum n) '())] [steps 0])
    (match (build-derivations (small ,current any))
      ['() (printf "~a\n~a\n" (get (second current) 's) steps)]
      [(cons found _) (loop (last (derivation-term found)) (add1 steps))])))
