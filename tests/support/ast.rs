#[derive(Sort)] pub enum Stmt { Print(Expr), While(Expr, Vec<Stmt>), Return(Option<Expr>), Break }
#[derive(Sort)] pub enum Expr { Num(i64), Not(Box<Expr>), Binary(Op, Box<Expr>, Box<Expr>) }
#[derive(Sort)] pub enum Op { Add, And }
signature! { pub Ast; sorts Stmt, Expr, Op; }
