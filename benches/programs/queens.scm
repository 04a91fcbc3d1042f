// Backtracking over lists: count the ways to place eleven queens.
(define safe (lambda (column placed distance)
  (if (null? placed) #t
      (let ((other (car placed)))
        (if (= other column) #f
            (if (= other (+ column distance)) #f
                (if (= other (- column distance)) #f
                    (safe column (cdr placed) (+ distance 1)))))))))
(define place (lambda (size row placed)
  (if (= row size) 1
      (letrec ((try (lambda (column found)
                      (if (= column size) found
                          (try (+ column 1)
                               (if (safe column placed 1)
                                   (+ found (place size (+ row 1) (cons column placed)))
                                   found))))))
        (try 0 0)))))
(place 11 0 (list))
