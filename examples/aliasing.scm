// Two names for one cell see each other's writes. A copy of the value does not.

(define original (ref 10))
(define alias original)
(define copy (ref (deref original)))

(set! alias 99)
(list (deref original) (deref alias) (deref copy))
(list (= original alias) (= original copy))
