// A search tree that frees itself. Run it with --leaks, then take a line out of `release` and run it again.
// A tree is a cell that holds the empty list, or a key and two trees.

(define (new-tree) (ref (list)))

(define (insert! tree key)
  (let ((node (deref tree)))
    (cond ((null? node) (set! tree (list key (new-tree) (new-tree))) tree)
          ((< key (car node)) (insert! (cadr node) key) tree)
          (else (insert! (caddr node) key) tree))))

(define (keys tree)
  (let ((node (deref tree)))
    (if (null? node)
        (list)
        (append (keys (cadr node)) (cons (car node) (keys (caddr node)))))))

// The node is read before its cell is freed. The other order would be a use after free.
(define (release tree)
  (let ((node (deref tree)))
    (free tree)
    (cond ((pair? node)
           (release (cadr node))
           (release (caddr node))))))

(define tree (foldl (lambda (key tree) (insert! tree key)) (new-tree) (list 4 1 5 2 3)))
(keys tree)
(release tree)
