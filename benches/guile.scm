;; RefLang's additions to Scheme, so that Guile can run the same programs. A cell is a variable object.
(define-syntax-rule (ref value) (make-variable value))
(define-syntax-rule (deref cell) (variable-ref cell))
(define-syntax-rule (store! cell value) (let ((new value)) (variable-set! cell new) new))
(define-syntax-rule (free cell) (variable-set! cell #f))

;; An array is a pair of its size and a vector with room to grow.
(define (array) (cons 0 (make-vector 4)))
(define-syntax-rule (array-ref items index) (vector-ref (cdr items) index))
(define-syntax-rule (array-set! items index value) (vector-set! (cdr items) index value))
(define (array-push! items value)
  (when (= (car items) (vector-length (cdr items)))
    (let ((larger (make-vector (* 2 (car items)))))
      (vector-move-left! (cdr items) 0 (car items) larger 0)
      (set-cdr! items larger)))
  (array-set! items (car items) value)
  (set-car! items (+ (car items) 1)))
(define-syntax-rule (array-size items) (car items))

;; A record is an association list, whose names become symbols as the program is compiled.
(define-syntax field
  (lambda (form)
    (syntax-case form () ((_ name) #`'#,(datum->syntax form (string->symbol (syntax->datum #'name)))))))
(define-syntax record
  (syntax-rules () ((_) '()) ((_ name value rest ...) (acons (field name) value (record rest ...)))))
(define-syntax-rule (record-ref fields name) (cdr (assq (field name) fields)))
(define-syntax-rule (record-set! fields name value) (set-cdr! (assq (field name) fields) value))
