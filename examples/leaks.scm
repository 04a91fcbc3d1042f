(define node (ref (ref 1)))
(set! node (ref 2))
