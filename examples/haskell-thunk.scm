// Haskell's shared thunk, from the lecture "Reference Types" by Gabriele Keller and Tom Smeding.
// A thunk is a cell that holds a computation. Its first use runs that, and writes the result into the cell.

(define (force thunk)
  (if (number? (deref thunk))
      (deref thunk)
      (set! thunk ((deref thunk)))))

(define (sum-to n) (display "adding up") (newline) (foldl + 0 (range 1 (+ n 1))))
(define (times-2 x) (ref (lambda () (* 2 (force x)))))
(define (plus-3 x) (ref (lambda () (+ 3 (force x)))))

(define x (ref (lambda () (sum-to 10))))    // x = sum [1,2..10]
(define y (times-2 x))                      // y = 2 * x
(define z (plus-3 x))                       // z = 3 + x

(force y)                                   // this computes x too
(force z)                                   // x is a number now, so nothing is added up again
