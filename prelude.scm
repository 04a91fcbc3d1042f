// The prelude: the functions that every session starts with.
//
// It allocates no cell as it loads, so a program's first `ref` is loc:0. Each loop is a tail call, so a list
// may be of any length. A program may redefine any of these names, and the prelude goes on using its own.

(define (not test) (if test #f #t))

// Numbers

(define (abs n) (if (< n 0) (- n) n))
(define (min a b) (if (< b a) b a))
(define (max a b) (if (> b a) b a))
(define (even? n) (= (remainder n 2) 0))
(define (odd? n) (= (abs (remainder n 2)) 1))

// Lists

(define (cadr items) (car (cdr items)))
(define (caddr items) (car (cdr (cdr items))))

(define (foldl f so-far items)
  (if (null? items) so-far (foldl f (f (car items) so-far) (cdr items))))

(define (foldr f start items) (foldl f start (reverse items)))

(define (reverse items)
  (letrec ((move (lambda (from to) (if (null? from) to (move (cdr from) (cons (car from) to))))))
    (move items (list))))

(define (append front back) (foldr (lambda (item rest) (cons item rest)) back front))

(define (length items)
  (if (string? items) (string-length items) (foldl (lambda (item count) (+ count 1)) 0 items)))

(define (map f items)
  (reverse (foldl (lambda (item done) (cons (f item) done)) (list) items)))

(define (filter keep? items)
  (reverse (foldl (lambda (item kept) (if (keep? item) (cons item kept) kept)) (list) items)))

(define (range from below)
  (letrec ((count (lambda (n done) (if (< n below) (count (+ n 1) (cons n done)) (reverse done)))))
    (count from (list))))

(define (member? wanted items)
  (cond ((null? items) #f)
        ((= (car items) wanted) #t)
        (else (member? wanted (cdr items)))))

(define (list-ref items index)
  (letrec ((skip (lambda (rest n)
                   (cond ((null? rest) (error "`list-ref` expects an index within the list, got" index))
                         ((= n 0) (car rest))
                         (else (skip (cdr rest) (- n 1)))))))
    (skip items index)))

// Cells

(define (update! cell f) (set! cell (f (deref cell))))

(define (swap! a b)
  (let ((was-a (deref a)))
    (set! a (deref b))
    (set! b was-a)
    (begin)))

(define (array->list items)
  (map (lambda (index) (array-ref items index)) (range 0 (array-size items))))
