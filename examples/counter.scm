// Each counter is a closure over a cell of its own, which nothing else can reach.

(define (make-counter)
  (let ((count (ref 0)))
    (lambda () (set! count (+ (deref count) 1)))))

(define tickets (make-counter))
(define visitors (make-counter))

(list (tickets) (tickets) (tickets) (visitors))
