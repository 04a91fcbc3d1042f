// The linked list from the RefLang lecture. A node is a closure over its value and a reference to the next node.
//
//   :load examples/linked-list.scm
//   (add head (node 2))
//   (print head)
//   :heap head

(define pairNode (lambda (fst snd) (lambda (op) (if op fst snd))))
(define node (lambda (x) (pairNode x (ref (list)))))
(define getFst (lambda (p) (p #t)))
(define getSnd (lambda (p) (p #f)))

(define add
  (lambda (head ele)
    (if (null? (deref (getSnd head)))
        (set! (getSnd head) ele)
        (add (deref (getSnd head)) ele))))

(define print
  (lambda (head)
    (if (null? (deref (getSnd head)))
        (cons (getFst head) (list))
        (cons (getFst head) (print (deref (getSnd head)))))))

(define head (node 1))
