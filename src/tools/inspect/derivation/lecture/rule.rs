//! The rules of the three lectures. Where two lectures use the same name, they share a variant.

/// Defines `Rule`, and spells each rule's name as its variant is spelled.
macro_rules! rules {
    ($($rule:ident)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Rule { $($rule),* }

        impl Rule {
            pub fn name(self) -> &'static str {
                match self { $(Rule::$rule => stringify!($rule)),* }
            }
        }
    };
}

rules! {
    Program Decs FunDec VarDec Declare Block Let
    Stmts Stmt Empty Skip Assign Print Def Seq SeqReturn SeqGoto SeqJump
    If IfTrue IfFalse Switch While WhileTrue WhileFalse WhileJump WhileBreak DoBreak Resume Label Jump Return
    Value Int Var Op Fetch Store Address Alloc Release
    Call CallVoid CallReturn Args Actual In Out Bind
}
