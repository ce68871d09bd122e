//! Two grammars and a proved pass over SQL.

use sqlparser::ast::BinaryOperator;
use tree_automata_macros::{prove, rtg, td_transducer};

use super::signature::Sql;

rtg! { pub Plain: Sql; extends Sql; Expr -= between; }
rtg! { pub Simple: Sql; extends Plain; Expr -= subquery | exists | case; }

td_transducer! {
    pub Expand: Sql -> Sql;
    ordered;
    start q;
    q(between{true}(x, low, high)) -> nested(binary_op{BinaryOperator::Or}(
        binary_op{BinaryOperator::Lt}(q(x), q(low)),
        binary_op{BinaryOperator::Gt}(q(x), q(high))
    ));
    q(between(x, low, high)) -> nested(binary_op{BinaryOperator::And}(
        binary_op{BinaryOperator::GtEq}(q(x), q(low)),
        binary_op{BinaryOperator::LtEq}(q(x), q(high))
    ));
    q(_) -> _;
}

prove! { Expand(Sql) <= Plain; }
