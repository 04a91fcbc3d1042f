// The C# class `MyClass`, from the lecture "Reference Types" by Gabriele Keller and Tom Smeding.
// A C# class is a reference type: assignment copies the reference, so both names share one object.

// The empty `begin` has no value, so the statement prints nothing.
(define (set-value! object n) (record-set! object "value" n) (begin))

(define ob1 (record "value" 0))       // MyClass ob1 = new MyClass();
(set-value! ob1 20)                   // ob1.value = 20;
(define ob2 ob1)                      // MyClass ob2 = ob1;
(set-value! ob1 10)                   // ob1.value = 10;
(record-ref ob2 "value")              // ob2.value
