// Two names for one cell, and a list made of cells.
(define score (ref 10))
(define same score)
(define chain (ref (cons 1 (ref (cons 2 (ref (list)))))))

(set! same 11)
(deref score)

// Try (free score) and (deref same) at the prompt,
// or (set! chain (list)) to make a leak.
