// Sorting: merge sort on a list of 2,000 pseudo-random numbers, 100 times.
(define merge (lambda (a b)
  (if (null? a) b
      (if (null? b) a
          (if (< (car a) (car b)) (cons (car a) (merge (cdr a) b)) (cons (car b) (merge a (cdr b))))))))
(define split (lambda (l a b) (if (null? l) (cons a b) (split (cdr l) (cons (car l) b) a))))
(define msort (lambda (l)
  (if (or (null? l) (null? (cdr l))) l
      (let ((halves (split l (list) (list)))) (merge (msort (car halves)) (msort (cdr halves)))))))
(define numbers (lambda (n seed l)
  (if (= n 0) l (numbers (- n 1) (remainder (* seed 16807) 2147483647) (cons seed l)))))
(define rounds (lambda (k sum)
  (if (= k 0) sum (rounds (- k 1) (+ sum (car (cdr (msort (numbers 2000 k (list))))))))))
(rounds 100 0)
