// The example from the lecture notes on CLU. Assignment and calls copy the reference, never the array.

(define (addh-something a) (array-push! a 5))

(define (show n) (display n) (newline))

(define (start-up)
  (let* ((x (array 1 2 3))
         (y x))
    (show (array-size y))
    (array-push! x 4)
    (show (array-size y))
    (addh-something y)
    (show (array-size x))
    (free x)))

(start-up)
