// The Java program `change(t)`, from the lecture "RefLang: a language about references/pointers".
// A Java variable is a cell that holds a reference. Assigning to a parameter changes only that parameter's cell.

(define (new-test i) (record "x" i))

(define (change t)
  (set! t (new-test 0))               // t = new Test();
  (record-set! (deref t) "x" 10))     // t.x = 10;

(define t (ref (new-test 5)))         // Test t = new Test(5);
(begin
  (change (ref (deref t)))            // change(t); the parameter is a new cell, with a copy of the reference
  (record-ref (deref t) "x"))         // System.out.println(t.x);
