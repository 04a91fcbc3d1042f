// Haskell's `IORef`, from the lecture "Reference Types" by Gabriele Keller and Tom Smeding.
// `newIORef`, `readIORef` and `writeIORef` are `ref`, `deref` and `set!`.

(define xRef (ref 5))                 // xRef <- newIORef 5
(define x1 (deref xRef))              // x1 <- readIORef xRef
(define yRef xRef)                    // let yRef = xRef
(begin (set! yRef 10) (begin))        // writeIORef yRef 10
(define x2 (deref xRef))              // x2 <- readIORef xRef
(begin (display "x1: ") (display x1) (display " x2: ") (display x2) (newline))
