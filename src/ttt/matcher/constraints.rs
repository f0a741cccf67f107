//! `where?`: relations between bindings.

use super::{Machine, Reason, Run};
use crate::ttt::Term;
use crate::ttt::pattern::{Constraint, Kind, Operand, PatternId, Relation};
use crate::ttt::words::{Literal, numeric_value};

#[derive(Clone, Copy)]
enum Value<'a> {
    Trees(&'a [Term]),
    Word(Literal, Option<f64>),
}

impl<'a> Machine<'a> {
    pub(super) fn constrain(&mut self, id: PatternId, run: Run) -> bool {
        let Kind::Where(constraints) = &self.set.pattern(id).kind else {
            debug_assert!(false, "only `where?` has constraints");
            return true;
        };
        let broken = constraints.iter().find(|constraint| self.holds(constraint) != Some(true));
        broken.is_none_or(|broken| {
            self.miss_at(Reason::Constraint, broken.span, broken.span.start, run)
        })
    }

    /// `None` if a variable is unbound, or is not the number that the relation needs.
    fn holds(&mut self, constraint: &Constraint) -> Option<bool> {
        let forest = self.forest;
        let [left, right] = constraint.operands.each_ref().map(|operand| match *operand {
            Operand::Variable(variable) => {
                Some(Value::Trees(forest.slots(self.state.value(variable)?)))
            }
            Operand::Word(literal, number) => Some(Value::Word(literal, number)),
        });
        let (left, right) = (left?, right?);
        let number = |value| match value {
            Value::Trees(&[term]) => numeric_value(forest.word(term)?),
            Value::Trees(_) => None,
            Value::Word(_, number) => number,
        };
        let length = |value| if let Value::Trees(trees) = value { trees.len() } else { 1 };
        let equal = |a, b| match (a, b) {
            (Value::Trees(a), Value::Trees(b)) => forest.equal(a, b),
            (Value::Word(a, _), Value::Word(b, _)) => a == b,
            (Value::Trees(trees), Value::Word(word, _))
            | (Value::Word(word, _), Value::Trees(trees)) => {
                matches!(trees, &[term] if forest.is(term, word))
            }
        };
        self.work += length(left).min(length(right)) / 16;
        Some(match (constraint.relation, left) {
            (Relation::Equal, _) => equal(left, right),
            (Relation::Unequal, _) => !equal(left, right),
            (Relation::Less, _) => number(left)? < number(right)?,
            (Relation::AtMost, _) => number(left)? <= number(right)?,
            (Relation::Greater, _) => number(left)? > number(right)?,
            (Relation::AtLeast, _) => number(left)? >= number(right)?,
            (Relation::Longer, _) => length(left) > length(right),
            (Relation::Contains, Value::Word(..)) => equal(left, right),
            (Relation::Contains, Value::Trees(trees)) => {
                trees.iter().flat_map(|&tree| forest.preorder(tree)).any(|term| {
                    self.work += 1;
                    match right {
                        Value::Trees(sought) => forest.equal(&[term], sought),
                        Value::Word(word, _) => forest.is(term, word),
                    }
                })
            }
        })
    }
}
