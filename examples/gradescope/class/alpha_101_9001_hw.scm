(define (swap a b)
  (let ((was-a (deref a)))
    (set! a (deref b))
    (set! b was-a)))

(define (make-list) (ref (list)))

(define (insert! place value)
  (let ((node (deref place)))
    (if (or (null? node) (< value (node-value node)))
        (set! place (make-node value node))
        (insert! (node-next node) value))))

(define (to-list place)
  (let ((node (deref place)))
    (if (null? node) (list) (cons (node-value node) (to-list (node-next node))))))

(define (remove! place value)
  (let ((node (deref place)))
    (cond ((null? node) #f)
          ((= value (node-value node)) (set! place (deref (node-next node))) (free (node-next node)) #t)
          (else (remove! (node-next node) value)))))

(define (rev items) (foldl cons (list) items))

// My own test.
(rev (list 1 2))
