; Natural semantics in abstract syntax: A switches the notation
; Flags: --mode big
Sub(Add(Num(20), Num(3)), Sub(Num(-18), Add(Num(50), Num(20))))
