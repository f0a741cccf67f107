//! Resolves one rule's classes, variables, numbers and unknowns.

use smallvec::smallvec;

use super::Scope;
use super::counterparts::{find_counterparts, numbered};
use super::cursor::{Atom, Name};
use super::syntax::{Clause, Item, WrittenRule};
use crate::collections::{HashMap, HashSet};
use crate::limits::LimitReached;
use crate::prose::nearest;
use crate::stcg::grammar::{
    Call, ClassId, Element, Grammar, Head, Kind, Pattern, Rule, Term, Variable,
};
use crate::text::{Diagnostic, Span, faults};
use crate::tree::{Label, NodeId, Symbol, Tree};

const MOST_ELEMENTS: usize = 10_000;

struct Resolver<'a> {
    scope: &'a mut Scope,
    variables: Vec<Label>,
    /// Each `$name`, and whether it is a forest.
    named: HashMap<Label, (Variable, bool)>,
    /// The uses of each class on the string side, with their numbers.
    class_uses: HashMap<ClassId, Vec<(Option<u32>, Variable)>>,
    lookups: Vec<Pattern>,
}

pub(super) fn resolve(written: &WrittenRule, scope: &mut Scope) -> Rule {
    let mut resolver = Resolver {
        scope,
        variables: Vec::new(),
        named: HashMap::default(),
        class_uses: HashMap::default(),
        lookups: Vec::new(),
    };
    if written.string.len() + written.clauses.len() > MOST_ELEMENTS {
        let limit = LimitReached::new(MOST_ELEMENTS, "words and references in a rule");
        resolver.scope.diagnostics.push(faults::rule_too_large(written.name.span, &limit));
    }
    let mut calls = Vec::with_capacity(written.call_count().min(MOST_ELEMENTS));
    let items = written.string.iter().take(MOST_ELEMENTS).enumerate();
    let mut string: Vec<_> = items.map(|(i, item)| resolver.element(item, i, &mut calls)).collect();
    let mut tree = resolver.tree(written);
    find_counterparts(&mut calls, &tree);
    for clause in written.clauses.iter().take(MOST_ELEMENTS) {
        let call = resolver.subreference(clause, calls.len(), &mut string, &mut tree);
        calls.extend(call);
    }
    for element in &mut string {
        element.nodes = numbered(&tree, element.link);
        if matches!(&element.kind, Kind::Stretch(fills) if fills.is_empty()) {
            let message =
                format!("generation can never bind `{}`: no `where` says what it is", element.text);
            let hint = format!("add a line such as `where {} ~ 5 by R`", element.text);
            resolver.error(element.span, message, hint);
        }
    }
    let Resolver { variables, lookups, scope, .. } = resolver;
    let name = written.name.text.clone();
    let rule = Rule { name, span: written.span, string, tree, calls, variables, lookups };
    super::checks::check_forests(&rule, &mut scope.diagnostics);
    rule
}

impl Resolver<'_> {
    fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.scope.diagnostics.push(Diagnostic::error(span, message, hint));
    }

    fn fresh(&mut self, name: &str) -> Variable {
        self.variables.push(name.into());
        Variable::new(self.variables.len() - 1)
    }

    /// A forest that the author did not name.
    fn anything(&mut self, span: Span) -> Pattern {
        let head = Head::Forest(self.fresh(""));
        Pattern { head, features: Vec::new(), text: "…".into(), link: None, span }
    }

    fn variable(&mut self, name: &Label, span: Span, is_forest: bool) -> Variable {
        let Some(&(variable, was_forest)) = self.named.get(name) else {
            let variable = self.fresh(name);
            self.named.insert(name.clone(), (variable, is_forest));
            return variable;
        };
        if was_forest != is_forest {
            let message = format!("`{name}` is both a forest and a feature's value");
            self.error(span, message, "give the two different names");
        }
        variable
    }

    fn class(&self, atom: &Atom) -> Option<ClassId> {
        self.scope.classes.get(&atom.text).copied().filter(|_| !atom.is_quoted)
    }

    /// A class on the string side. Uses with one number stand for one word.
    fn bind_class(&mut self, class: ClassId, atom: &Atom) -> Variable {
        let mut uses = self.class_uses.get(&class).into_iter().flatten();
        let earlier = uses.find(|(link, _)| link.is_some() && *link == atom.link).copied();
        earlier.map(|(_, variable)| variable).unwrap_or_else(|| {
            let variable = self.fresh(&atom.text);
            self.class_uses.entry(class).or_default().push((atom.link, variable));
            variable
        })
    }

    fn pattern(
        &mut self,
        atom: &Atom,
        word: impl FnOnce(&mut Self, ClassId) -> Variable,
    ) -> Pattern {
        let head = match self.class(atom) {
            _ if atom.is_marked('$') => Head::Forest(self.variable(&atom.text, atom.span, true)),
            Some(class) => Head::Class(class, word(self, class)),
            None => Head::Fixed(self.scope.grammar.symbols.intern(&atom.text)),
        };
        let mut features: Vec<_> = atom.features.iter().map(|pair| self.feature(pair)).collect();
        features.sort_by_key(|&(name, _)| name);
        let written: Vec<String> = atom
            .features
            .iter()
            .map(|(name, value)| format!("{}={}", name.text, value.text))
            .collect();
        let text = match written.is_empty() {
            true => atom.text.clone(),
            false => format!("{}[{}]", atom.text, written.join(",")).into(),
        };
        let pattern = Pattern { head, features, text, link: atom.link, span: atom.span };
        if let Head::Class(class, _) = head
            && self.scope.grammar.classes[class.index()].has_features
            && !pattern.features.is_empty()
        {
            self.lookups.push(pattern.clone());
        }
        pattern
    }

    fn feature(&mut self, (name, value): &(Name, Name)) -> (Symbol, Term) {
        let term = match value.text.starts_with('$') {
            true => Term::Variable(self.variable(&value.text, value.span, false)),
            false => Term::Value(self.scope.grammar.symbols.intern(&value.text)),
        };
        (self.scope.grammar.symbols.intern(&name.text), term)
    }

    fn check_nodes(&mut self, tree: &Tree<Atom>) {
        for node in tree.nodes() {
            let atom = tree.label(node);
            if atom.is_marked('$') && !(tree.is_leaf(node) && atom.features.is_empty()) {
                let message =
                    format!("`{}` is a forest, so it takes no children or features", atom.text);
                self.error(atom.span, message, "put it under a label, as in `(NP[num=$n] $F)`");
            } else if atom.is_marked('?') {
                let message =
                    format!("`{}` is a stretch of words, and cannot be in a tree", atom.text);
                self.error(atom.span, message, "write a numbered node such as `(5:S $F)` for it");
            }
        }
    }

    fn element(&mut self, item: &Item, position: usize, calls: &mut Vec<Call>) -> Element {
        let (kind, text, link, span) = match item {
            Item::Atom(atom) if atom.is_marked('?') => {
                if atom.link.is_some() {
                    self.error(atom.span, "an unknown takes no number", "link it with `where`");
                }
                (Kind::Stretch(smallvec![]), atom.text.clone(), None, atom.span)
            }
            Item::Atom(atom) => {
                if atom.is_marked('$') {
                    let message =
                        format!("`{}` is a forest, and cannot stand among words", atom.text);
                    self.error(atom.span, message, "put it in a reference, as in `<R (NP $F)>`");
                } else if atom.text.contains(char::is_whitespace) {
                    self.error(
                        atom.span,
                        "a word cannot hold a space",
                        "write it as several words",
                    );
                }
                let pattern = self.pattern(atom, |this, class| this.bind_class(class, atom));
                (Kind::Word(pattern.head), atom.text.clone(), atom.link, atom.span)
            }
            Item::Reference { link, names, schema, span } => {
                let schema = match schema {
                    Some(schema) => {
                        self.check_nodes(schema);
                        schema.map(|_, atom| {
                            self.pattern(atom, |this, class| this.bind_class(class, atom))
                        })
                    }
                    None => Tree::leaf(self.anything(*span)),
                };
                let names: Vec<Label> = names.iter().map(|name| name.text.clone()).collect();
                let text = format!("<{}>", names.join("|")).into();

                calls.push(Call {
                    choice: Grammar::START,
                    names,
                    schema,
                    counterparts: Vec::new(),
                    elements: vec![position],
                    target: None,
                    span: *span,
                });
                (Kind::Stretch(smallvec![(calls.len() - 1, 0)]), text, *link, *span)
            }
        };
        Element { kind, text, link, nodes: Vec::new(), span }
    }

    /// The word that a class in the tree stands for: by number, as the only one, or in order.
    fn matched_word(&mut self, class: ClassId, node: NodeId, tree: &Tree<Atom>) -> Variable {
        let (atom, uses) =
            (tree.label(node), self.class_uses.get(&class).map_or(&[][..], |uses| uses));
        let by_number = uses.iter().find(|(link, _)| link.is_some() && *link == atom.link);
        let in_order = || {
            let same: Vec<_> =
                tree.nodes().filter(|&n| self.class(tree.label(n)) == Some(class)).collect();
            let rank = same.iter().position(|&other| other == node)?;
            if uses.len() == 1 {
                uses.first()
            } else {
                uses.get(rank).filter(|_| same.len() == uses.len())
            }
        };
        if let Some(&(_, variable)) = by_number.or_else(in_order) {
            return variable;
        }
        let message =
            format!("analysis can never bind `{}`: no one word is linked to it", atom.text);
        let hint = format!("write `1:{0}` on both sides, or \"{0}\" for a plain label", atom.text);
        self.error(atom.span, message, hint);
        self.fresh(&atom.text)
    }

    fn tree(&mut self, written: &WrittenRule) -> Tree<Pattern> {
        let tree = &written.tree;
        self.check_nodes(tree);
        let targets: HashSet<u32> = written.clauses.iter().map(|clause| clause.node.0).collect();
        Tree::unfold(Ok(NodeId::ROOT), |seed: Result<NodeId, Span>| match seed {
            Err(span) => (self.anything(span), Vec::new()),
            Ok(node) => {
                let atom = tree.label(node);
                let pattern =
                    self.pattern(atom, |this, class| this.matched_word(class, node, tree));
                let mut children: Vec<_> = tree.children(node).iter().copied().map(Ok).collect();
                // A bare `5:S` has whatever children its subreference gives it.
                let is_target = atom.link.is_some_and(|link| targets.contains(&link));
                if is_target && children.is_empty() && pattern.forest().is_none() {
                    children.push(Err(atom.span));
                }
                (pattern, children)
            }
        })
    }

    fn subreference(
        &mut self,
        clause: &Clause,
        number: usize,
        string: &mut [Element],
        tree: &mut Tree<Pattern>,
    ) -> Option<Call> {
        let mut elements = Vec::new();
        for (piece, unknown) in clause.unknowns.iter().enumerate() {
            for (i, element) in string.iter_mut().enumerate() {
                if let (Kind::Stretch(fills), true) =
                    (&mut element.kind, element.text == unknown.text)
                {
                    fills.push((number, piece));
                    elements.extend((elements.len() == piece).then_some(i));
                }
            }
            if elements.len() == piece {
                let near =
                    nearest(&unknown.text, string.iter().map(|element| element.text.as_str()));
                let hint = near.map_or("put it among the words".into(), |near| {
                    format!("did you mean `{near}`?")
                });
                self.error(
                    unknown.span,
                    format!("`{}` is not on this rule's string side", unknown.text),
                    hint,
                );
                elements.push(0);
            }
        }
        let (link, span) = clause.node;
        let &[target] = &numbered(tree, Some(link))[..] else {
            let hint = format!("give the number to one node of the tree, as in `({link}:S $F)`");
            self.error(span, format!("the tree has no one node with the number {link}"), hint);
            return None;
        };
        // The subtree is the other rule's tree, so it keeps even the features that are not written here.
        for node in tree.descendants(target) {
            for name in self.scope.features.clone() {
                let pattern = tree.label_mut(node);
                if let Err(at) = pattern.features.binary_search_by_key(&name, |&(name, _)| name) {
                    pattern.features.insert(at, (name, Term::Variable(self.fresh(""))));
                }
            }
        }
        Some(Call {
            choice: Grammar::START,
            names: clause.ways.iter().map(|way| way.name.text.clone()).collect(),
            schema: tree.subtree(target),
            counterparts: tree.descendants(target).map(|node| vec![node]).collect(),
            elements,
            target: Some(target),
            span: clause.span,
        })
    }
}
