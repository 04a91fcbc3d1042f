// Gives the index from 0, if the one from 1 is within the size.
(define (in-bounds index size)
  (cond ((and (>= index 1) (<= index size)) (- index 1))
        ((= size 0) (error "bounds: there are no elements, so none has the index" index))
        (else (error (text-join "bounds: the index " index " is not from 1 to " size)))))

(define (array-fetch a index) (array-ref a (in-bounds index (array-size a))))

(define (array-store! a index value) (array-set! a (in-bounds index (array-size a)) value))

(define (array-empty? a) (= (array-size a) 0))

(define (array-low a) 1)

(define (array-take-high! a)
  (if (array-empty? a) (error "bounds: `remh` of an empty array") (array-remh! a)))

(define (array-fill low count value)
  (cond ((not (= low 1)) (error "this part of CLU has no low bound other than 1, got" low))
        ((< count 0) (error "`fill` expects a count of 0 or more, got" count))
        (else (let ((a (array)))
                (while (< (array-size a) count) (array-push! a value))
                a))))

(define (sequence-fetch s index)
  (let ((rest (if (< index 1) (list) (indexed-tail s (- index 1)))))
    (if (null? rest) (in-bounds index (length s)) (car rest))))

(define (sequence-addh s value) (append s (list value)))

(define (sequence-remh s)
  (if (null? s) (error "bounds: `remh` of an empty sequence") (reverse (cdr (reverse s)))))

(define (sequence-replace s index value)
  (letrec ((move (lambda (rest n done)
                   (if (= n 0)
                       (foldl cons (cons value (cdr rest)) done)
                       (move (cdr rest) (- n 1) (cons (car rest) done))))))
    (move s (in-bounds index (length s)) (list))))

(define (variant-make tag value) (record "tag, value" (list tag value)))

(define (variant-change! v tag value) (record-set! v "tag, value" (list tag value)))

// A oneof is its tag and value, and a variant holds them.
(define (tag-and-value-of v) (if (record? v) (record-ref v "tag, value") v))

(define (has-tag? v tag) (= (car (tag-and-value-of v)) tag))

(define (tagged-value v tag)
  (if (has-tag? v tag)
      (cadr (tag-and-value-of v))
      (error (text-join "wrong tag: expected `" tag "`, found `" (car (tag-and-value-of v)) "`"))))

// Copies an object and all that is in it. What was shared is copied twice.
(define (clu-copy v)
  (cond ((array? v) (foldl (lambda (index a) (array-push! a (clu-copy (array-ref v index))) a)
                           (array)
                           (range 0 (array-size v))))
        ((record? v) (foldl (lambda (field r) (record-set! r field (clu-copy (record-ref v field))) r)
                            (record-copy v)
                            (record-fields v)))
        ((pair? v) (map clu-copy v))
        (else v)))

// Compares the states of two objects of one type.
(define (clu-similar? a b)
  (let ((elements (lambda (v) (map (lambda (index) (array-ref v index)) (range 0 (array-size v)))))
        (fields (lambda (v) (map (lambda (field) (record-ref v field)) (record-fields a)))))
    (cond ((array? a) (clu-similar? (elements a) (elements b)))
          ((record? a) (clu-similar? (fields a) (fields b)))
          ((and (pair? a) (pair? b)) (and (clu-similar? (car a) (car b)) (clu-similar? (cdr a) (cdr b))))
          (else (= a b)))))

// The remainder is never negative.
(define (int-mod a b)
  (let ((r (remainder a b))) (if (< r 0) (+ r (abs b)) r)))

(define (int-div a b)
  (let ((q (quotient a b)))
    (cond ((>= (remainder a b) 0) q)
          ((> b 0) (- q 1))
          (else (+ q 1)))))

(define (int-power base n)
  (cond ((< n 0) (error "`**` on integers expects an exponent of 0 or more, got" n))
        ((= n 0) 1)
        (else (let ((half (int-power base (quotient n 2))))
                (int-mul (int-mul half half) (if (= (remainder n 2) 0) 1 base))))))

(define (real-checked x)
  (if (= (- x x) 0) x (error "the result is not a real: it is too large, or has no meaning")))

(define (real-add a b) (real-checked (+ a b)))

(define (real-sub a b) (real-checked (- a b)))

(define (real-mul a b) (real-checked (* a b)))

(define (real-div a b) (if (= b 0) (error "division by zero") (real-checked (/ a b))))

(define (real-raise a b) (real-checked (real-power a b)))

(define (real-trunc x)
  (if (> (abs x) 9007199254740992) (error "integer overflow: the result is past ±2^53") (+ (quotient x 1) 0)))

// Unlike `cand` and `cor`, these have both their operands computed.
(define (bool-and a b) (and a b))

(define (bool-or a b) (or a b))

(define (text-empty? s) (= s ""))

(define (in-range? count last step) (if (> step 0) (<= count last) (>= count last)))

(define (primary-output) "primary output")

(define (stream-puts stream s) (display s))

(define (stream-putl stream s) (display s) (newline))

(define (show-blanks count)
  (cond ((> count 0) (display " ") (show-blanks (- count 1)))))

(define (stream-putleft stream s width) (display s) (show-blanks (- width (string-length s))))

(define (stream-putright stream s width) (show-blanks (- width (string-length s))) (display s))

// Positions in a string count from 1, and one past its end is allowed.
(define (string-substr s at count)
  (cond ((or (< at 1) (> at (+ (string-length s) 1)))
         (error (text-join "bounds: the index " at " is not from 1 to " (+ (string-length s) 1))))
        ((< count 0) (error "negative_size: `substr` expects a count of 0 or more, got" count))
        (else (text-slice s (- at 1) count))))

(define (string-rest s at) (string-substr s at (string-length s)))

(define (string-indexs part s) (+ (text-position part s) 1))

(define (real-parse s)
  (let ((x (text-number s)))
    (if (number? x) x (error "bad_format: expected a real, got" s))))

(define (int-parse s)
  (let ((n (text-number s))
        (has? (lambda (part) (>= (text-position part s) 0))))
    (cond ((or (not (number? n)) (has? ".") (has? "e") (has? "E")) (error "bad_format: expected an integer, got" s))
          ((>= (abs n) 9007199254740992) (error "integer overflow: the result is past ±2^53"))
          (else (+ n 0)))))

// A half goes away from zero.
(define (real-round x)
  (let ((whole (real-trunc x)))
    (cond ((>= (- x whole) 0.5) (+ whole 1))
          ((<= (- x whole) -0.5) (- whole 1))
          (else whole))))
