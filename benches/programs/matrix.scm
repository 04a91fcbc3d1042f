// Arrays of arrays, read down their columns: the square of a matrix of 170 by 170.
(define size 170)
(define (extend! items index make)
  (cond ((= index size) items)
        (else (array-push! items (make index)) (extend! items (+ index 1) make))))
(define (matrix make) (extend! (array) 0 (lambda (i) (extend! (array) 0 (lambda (j) (make i j))))))
(define (dot a b i j k sum)
  (if (= k size) sum
      (dot a b i j (+ k 1) (+ sum (* (array-ref (array-ref a i) k) (array-ref (array-ref b k) j))))))
(define start (matrix (lambda (i j) (- i j))))
(array-ref (array-ref (matrix (lambda (i j) (dot start start i j 0 0))) 5) 7)
