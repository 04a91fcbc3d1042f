// A function gets copies of its arguments. To change the caller's cells, it needs copies of the references.

(define a (ref 1))
(define b (ref 2))
(define (both) (list (deref a) (deref b)))

(define (swap-by-reference x y)
  (let ((was-x (deref x)))
    (set! x (deref y))
    (set! y was-x)))

// As in C, the parameters are new cells that last as long as the call.
(define (swap-by-value x y)
  (let-local ((x (ref x)) (y (ref y)))
    (swap-by-reference x y)))

(begin (swap-by-value (deref a) (deref b)) (both))
(begin (swap-by-reference a b) (both))
