// Prints a whole number as plain digits, however large.
(define (show-int n)
  (cond ((< n 0) (display "-") (show-int (- n)))
        ((< n 1000000000) (display n))
        (else (show-int (quotient n 10)) (display (remainder n 10)))))

// Prints a value as the source language writes it.
(define (show-value v)
  (cond ((number? v) (show-int v))
        ((boolean? v) (display (if v "true" "false")))
        ((string? v) (display v))
        ((freed? v) (display "-> dangling"))
        ((has-value? v) (display "-> ") (show-value (deref v)))
        (else (display "-> undefined"))))

// Prints a value on a line, and gives it back.
(define (print-line v) (show-value v) (newline) v)

// Prints a variable's name and value on a line.
(define (show-variable name cell)
  (display name)
  (display " = ")
  (if (has-value? cell) (show-value (deref cell)) (display "undefined"))
  (newline))

// A variable that was never assigned is not in the store.
(define (show-if-set name cell)
  (cond ((has-value? cell) (show-variable name cell))))

// Prints the program's value.
(define (show-result v) (display "=> ") (show-value v) (newline))

// Gives v if it is an integer, and fails otherwise.
(define (as-int v) (int-add v 0))

// Gives v if it is a boolean, and fails otherwise.
(define (as-bool v) (if v #t #f))

// Compares two values that must be of one kind.
(define (same-value? a b)
  (cond ((number? a) (= a (as-int b)))
        ((boolean? a) (= a (as-bool b)))
        (else (string-length b) (= a b))))
