#lang racket/base
;; tests/blackboards/contexts.rules as a PLT Redex reduction relation, on count.contexts. It builds no derivations.
;; `racket contexts.rkt` prints the result and the number of steps.
(require racket/match redex/reduction-semantics)

(define-language Contexts
  (e ::= (λ x e) (+ e e) (e e) x n)
  (v ::= (λ x e) n)
  (E ::= hole (E e) (v E) (+ E e) (+ v E))
  (n ::= integer)
  (x ::= variable-not-otherwise-mentioned))

;; Only closed values are substituted, so nothing is captured. #:binding-forms would rename binders at every match, which
;; is several times slower.
(define-metafunction Contexts
  [(subst x x v) v]
  [(subst (λ x e) x v) (λ x e)]
  [(subst (λ x_1 e) x v) (λ x_1 (subst e x v))]
  [(subst (+ e_1 e_2) x v) (+ (subst e_1 x v) (subst e_2 x v))]
  [(subst (e_1 e_2) x v) ((subst e_1 x v) (subst e_2 x v))]
  [(subst any x v) any])

(define small
  (reduction-relation
   Contexts
   (--> (in-hole E ((λ x e) v)) (in-hole E (subst e x v)) "Beta")
   (--> (in-hole E (+ n_1 n_2)) (in-hole E ,(+ (term n_1) (term n_2))) "Add")))

(define (church n) `(λ f (λ x ,(for/fold ([body 'x]) ([_ n]) `(f ,body)))))

(module+ main
  (let loop ([current `(((,(church 3) ,(church 10)) (λ k (+ k 1))) 0)] [steps 0])
    (match (apply-reduction-relation small current)
      ['() (printf "~a\n~a\n" current steps)]
      [(list next) (loop next (add1 steps))])))
