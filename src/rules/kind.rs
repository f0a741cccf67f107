//! Which formalism some statements are. Rules vote, so that one slip cannot turn a text into another kind.

use super::dialect::declared_type;
use super::{Dialect, Form, Format, Holds, Rule, Statements, Term, productions};
use crate::text::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Kind {
    #[default]
    BottomUp,
    TopDown,
    Grammar,
    StringGrammar,
    Transducer,
    BottomUpTransducer,
    Expression,
    Formula,
    Unranked,
    Stepwise,
    Dtd,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::BottomUp => "a bottom-up automaton",
            Self::TopDown => "a top-down automaton",
            Self::Grammar => "a tree grammar",
            Self::StringGrammar => "a context-free grammar",
            Self::Transducer => "a transducer",
            Self::BottomUpTransducer => "a bottom-up transducer",
            Self::Expression => "an expression",
            Self::Formula => "a formula",
            Self::Unranked => "an unranked automaton",
            Self::Stepwise => "a stepwise automaton",
            Self::Dtd => "a DTD",
        }
    }

    pub fn is_grammar(self) -> bool {
        matches!(self, Self::Grammar | Self::StringGrammar)
    }

    /// Whether the state of a rule stands on its right.
    pub fn is_bottom_up(self) -> bool {
        matches!(self, Self::BottomUp | Self::BottomUpTransducer | Self::Unranked | Self::Stepwise)
    }

    /// Whether all that follows its keyword is left to a parser of its own.
    pub fn is_one_statement(self) -> bool {
        matches!(self, Self::Expression | Self::Formula | Self::Dtd)
    }
}

/// All that has to be known to tell the names of one line apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Style {
    pub dialect: Dialect,
    pub kind: Kind,
}

/// What a text was taken for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Understanding {
    pub style: Style,
    /// A clause.
    pub why: &'static str,
    /// If it was told.
    pub format: Option<Format>,
    /// What has no part in the meaning, besides comments.
    pub skipped: Vec<Span>,
}

impl Understanding {
    pub fn skips_attributes(&self) -> bool {
        self.style.kind == Kind::Dtd && !self.skipped.is_empty()
    }

    pub fn name(&self) -> String {
        let whose = match self.style.dialect {
            _ if self.skips_attributes() => ", attributes not checked",
            Dialect::Plain => "",
            Dialect::Nltk => " in NLTK’s format",
            Dialect::TiburonGrammar | Dialect::TiburonTransducer => " in Tiburon’s format",
        };
        format!("{}{whose}", self.style.kind.name())
    }
}

pub(super) fn of(read: &Statements, format: Option<Format>) -> (Kind, &'static str) {
    let (kind, why) = by_content(read);
    let told = match format {
        Some(Format::BottomUp) if !kind.is_bottom_up() => Kind::BottomUp,
        Some(Format::TopDown) => Kind::TopDown,
        Some(Format::Grammar | Format::Nltk) => grammar(read),
        Some(Format::Transducer) => Kind::Transducer,
        Some(_) => kind,
        None => return (kind, why),
    };
    (told, "you said so")
}

fn grammar(read: &Statements) -> Kind {
    if read.makes_strings() { Kind::StringGrammar } else { Kind::Grammar }
}

fn by_content(read: &Statements) -> (Kind, &'static str) {
    match (read.keyword, read.dialect) {
        (Some((Kind::Dtd, _)), _) => return (Kind::Dtd, "it has declarations in `<!…>`"),
        (Some((kind, span)), _) if span.range().is_empty() => {
            return (kind, "it has the signs of one");
        }
        (Some((kind, _)), _) => return (kind, "its keyword says so"),
        (_, Dialect::TiburonTransducer) => {
            return (Kind::Transducer, "its rules start with a state and a dot");
        }
        (_, Dialect::Nltk) => return (Kind::StringGrammar, "it has quoted words and no trees"),
        (_, Dialect::TiburonGrammar) if declared_type(read.text).is_some() => {
            return (grammar(read), "its first line says so");
        }
        (_, Dialect::TiburonGrammar) => {
            return (grammar(read), "it starts with a state, and no comma separates children");
        }
        (None, Dialect::Plain) => {}
    }
    let count =
        |is_such: &dyn Fn(&Rule) -> bool| read.rules.iter().filter(|rule| is_such(rule)).count();
    let most = |is_such: &dyn Fn(&Rule) -> bool| 2 * count(is_such) > read.rules.len();
    let has_finals = read.list(Holds::Finals).is_some();
    let has_start = read.list(Holds::Initials).is_some();
    let is_production = |rule: &Rule| read.left(rule).is_bare() && !rule.is_equation;
    let productions = count(&is_production);
    let has_trees =
        || read.rules.iter().any(|rule| is_production(rule) && read.has_tree_on_right(rule));
    let top_down = |why| match productions::changes_some_tree(read) {
        true => (Kind::Transducer, "a rule changes the tree that its state reads"),
        false => (Kind::TopDown, why),
    };
    let is_wide = |rule: &Rule| {
        read.rights(rule).len() > 1
            || read
                .rights(rule)
                .iter()
                .any(|side| side.terms != 1 || read.nodes(side)[0].name.is_quoted)
    };
    if read.rules.iter().any(|rule| read.variables_under_state(rule) > 1) {
        top_down("a state stands over a symbol with variables")
    } else if has_finals && productions == read.rules.len() && has_trees() {
        (Kind::Grammar, "its rules lead from a name to a tree")
    } else if has_finals {
        (read.bottom_up(), "it names final states")
    } else if most(&|rule| {
        rule.is_equation && !read.is_function(rule) && read.left(rule).arity() == 1
    }) {
        (Kind::Transducer, "its rules are equations")
    } else if read.bottom_up() == Kind::BottomUpTransducer && productions > 0 {
        (Kind::BottomUpTransducer, "its states stand under a symbol, and its rules change the tree")
    } else if productions == read.rules.len()
        && productions > 0
        && (has_start || read.start.is_some() || has_trees() || count(&is_wide) > 0)
        || most(&is_production) && has_trees()
    {
        (grammar(read), "its rules lead from a name to trees or words")
    } else if has_start {
        top_down("it names initial states")
    } else if productions == 0
        && most(&|rule| read.left(rule).arity() == 1 && !read.is_function(rule))
        || most(&|rule| {
            read.left(rule).child().is_some_and(|child| child.size() > 1)
                && read.variables_under_state(rule) > 0
        })
    {
        top_down("each rule starts with a state over one tree")
    } else {
        (Kind::BottomUp, "its rules lead to states")
    }
}

impl Statements<'_> {
    fn right_terms<'s>(&'s self, rule: &'s Rule) -> impl Iterator<Item = Term<'s, 's>> {
        self.rights(rule).iter().filter_map(|side| self.term(side))
    }

    /// How many variables the rule has, if it looks like `q(f(x1, x2)) -> f(p(x1), r(x2))`. With only one
    /// it looks like a bottom-up rule too.
    fn variables_under_state(&self, rule: &Rule) -> usize {
        let symbol = self.left(rule).child();
        let is_kept = |symbol: &Term| {
            self.right_terms(rule).all(|right| right.head().text == symbol.head().text)
        };
        symbol.filter(is_kept).map_or(0, Term::arity)
    }

    /// Unlike `a -> q(a)`.
    fn has_tree_on_right(&self, rule: &Rule) -> bool {
        let left = self.left(rule).head().text;
        self.right_terms(rule).any(|right| !right.is_bare() && !right.leaves().eq([left]))
    }

    /// A transducer has a rule such as `f(p(x1), p(x2)) -> q(g(x2))`, whose state holds another tree than it read.
    fn bottom_up(&self) -> Kind {
        let of_leaves = self.rules.iter().filter(|rule| self.left(rule).is_bare());
        let states =
            of_leaves.flat_map(|rule| self.right_terms(rule)).filter(|right| right.arity() == 1);
        let states = crate::collections::HashSet::from_iter(states.map(|right| right.head().text));
        let has_state_inside = |rule: &Rule| {
            self.left(rule).children().any(|child| {
                states.contains(child.head().text)
                    && child
                        .child()
                        .is_some_and(|variable| super::looks_like_variable(variable.head().text))
            })
        };
        let changes = |rule: &Rule| {
            let left = self.left(rule);
            self.right_terms(rule).filter_map(Term::child).any(|held| {
                let is_epsilon = left.size() == 2 && held.size() == 1;
                !is_epsilon
                    && (held.head().text != left.head().text || !held.leaves().eq(left.leaves()))
            })
        };
        match !states.is_empty()
            && self.rules.iter().any(has_state_inside)
            && self.rules.iter().any(changes)
        {
            true => Kind::BottomUpTransducer,
            false => Kind::BottomUp,
        }
    }

    /// Whether more right sides are strings than have a symbol with children.
    pub fn makes_strings(&self) -> bool {
        if let Some(declared) = declared_type(self.text) {
            return declared == "CFG";
        }
        let vote = |rule: &Rule, side| {
            let nodes = self.nodes(side);
            let is_call = |at: usize| {
                !self.dialect.is_tiburon()
                    && !self.left(rule).is_bare()
                    && nodes[at].arity == 1
                    && nodes[at + 1].arity == 0
                    && super::looks_like_variable(nodes[at + 1].name.text)
            };
            let has_depth =
                (0..nodes.len()).any(|at| nodes[at].form == Form::Bracketed && !is_call(at));
            let is_empty =
                !self.dialect.is_tiburon() && nodes.len() == 1 && nodes[0].name.text == "*e*";
            if has_depth { -1 } else { i64::from(side.terms != 1 || is_empty) }
        };
        let votes = self
            .rules
            .iter()
            .flat_map(|rule| self.rights(rule).iter().map(move |side| vote(rule, side)));
        self.dialect == Dialect::Nltk || votes.sum::<i64>() > 0
    }
}
