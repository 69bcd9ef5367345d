#lang racket/base
;; tests/blackboards/l1.rules as a PLT Redex judgment, on sum.l1. Every step builds its derivation.
;; `racket l1.rkt N` prints the sum and the number of steps.
(require racket/list racket/match redex/reduction-semantics)

(define-language L1
  (e ::= n b skip (! l) (op e e) (:= l e) (seq e e) (if e e e) (while e e))
  (op ::= + ≥)
  (v ::= n b skip)
  (n ::= integer)
  (b ::= boolean)
  (l ::= variable-not-otherwise-mentioned)
  (σ ::= ((l n) ...)))

;; The store is looked after in Racket, which is faster than patterns with ellipses.
(define (put store name value) (cons (list name value) (remf (λ (entry) (eq? (car entry) name)) store)))

(define-judgment-form L1
  #:mode (small I O)
  [--- "op+" (small ((+ n_1 n_2) σ) (,(+ (term n_1) (term n_2)) σ))]
  [--- "op≥" (small ((≥ n_1 n_2) σ) (,(>= (term n_1) (term n_2)) σ))]
  [(small (e_1 σ) (e_3 σ_1)) --- "op1" (small ((op e_1 e_2) σ) ((op e_3 e_2) σ_1))]
  [(small (e_2 σ) (e_3 σ_1)) --- "op2" (small ((op v e_2) σ) ((op v e_3) σ_1))]
  [(where (_ n) ,(assq (term l) (term σ))) --- "deref" (small ((! l) σ) (n σ))]
  [(where (_ _) ,(assq (term l) (term σ)))
   --- "assign1"
   (small ((:= l n) σ) (skip ,(put (term σ) (term l) (term n))))]
  [(small (e σ) (e_1 σ_1)) --- "assign2" (small ((:= l e) σ) ((:= l e_1) σ_1))]
  [--- "seq1" (small ((seq skip e_2) σ) (e_2 σ))]
  [(small (e_1 σ) (e_3 σ_1)) --- "seq2" (small ((seq e_1 e_2) σ) ((seq e_3 e_2) σ_1))]
  [--- "if1" (small ((if #t e_2 e_3) σ) (e_2 σ))]
  [--- "if2" (small ((if #f e_2 e_3) σ) (e_3 σ))]
  [(small (e_1 σ) (e_4 σ_1)) --- "if3" (small ((if e_1 e_2 e_3) σ) ((if e_4 e_2 e_3) σ_1))]
  [--- "while" (small ((while e_1 e_2) σ) ((if e_1 (seq e_2 (while e_1 e_2)) skip) σ))])

(define sum '(while (≥ (! n) 1) (seq (:= s (+ (! s) (! n))) (:= n (+ (! n) -1)))))

(module+ main
  (define n (string->number (vector-ref (current-command-line-arguments) 0)))
  (let loop ([current `(,sum ((n ,n) (s 0)))] [steps 0])
    (match (build-derivations (small ,current any))
      ['() (printf "~a\n~a\n" (second (assq 's (second current))) steps)]
      [(cons found _) (loop (last (derivation-term found)) (add1 steps))])))
