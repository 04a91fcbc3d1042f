// The Java class `MyNumber`, from the lecture "RefLang: a language about references/pointers".
// The slide never calls `change`, so the last two lines are added. The caller sees the change to the object.

(define (new-my-number) (record "val" 32))

(define (change n)
  (record-set! (deref n) "val"        // n.val = n.val + 32;
    (+ (record-ref (deref n) "val") 32)))

(define n (ref (new-my-number)))      // MyNumber n = new MyNumber();
(begin
  (change (ref (deref n)))            // change(n); the parameter is a new cell, with a copy of the reference
  (record-ref (deref n) "val"))       // System.out.println(n.val);
