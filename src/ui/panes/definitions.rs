//! Text in which a technical word opens its definition, and an address lights its node.

use std::rc::Rc;

use gloo::events::EventListener;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use super::scene::thumbnail;
use super::widgets::{Icon, icon_button, prose};
use crate::contract::glossary::{Passage, Term, passages};
use crate::draw::scene::{Handle, number};
use crate::prose::capitalized;
use crate::session::protocol::View;
use crate::ui::intent::{Play, Sender};

/// Followed by a picture's name, a colon and a node's number.
pub(in crate::ui) const ADDRESS_TAG: &str = "address-";
/// Of a definition, in pixels.
const WIDTH: f64 = 340.0;
const MARGIN: f64 = 8.0;

#[derive(Clone)]
pub(in crate::ui) struct Terms(pub Rc<[Term]>);

impl PartialEq for Terms {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// What all [`Defined`] text under a [`Definitions`] shares.
#[derive(Clone, PartialEq)]
struct Glossary {
    terms: Terms,
    open: Callback<(usize, Element)>,
}

#[derive(Clone, PartialEq)]
struct Opened {
    term: usize,
    /// The word that gets the focus back.
    word: Element,
    style: String,
}

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub terms: Terms,
    pub children: Html,
    pub send: Sender,
}

/// Shows one definition at a time, over its children.
#[component]
pub(in crate::ui) fn Definitions(Props { terms, children, send }: &Props) -> Html {
    let opened = use_state_eq(|| None::<Opened>);
    let popup = use_node_ref();
    let dependencies = (opened.clone(), send.clone());
    let open = use_callback(dependencies, |(term, word): (usize, Element), (opened, send)| {
        send.send(Play::Pause);
        let is_in_definition = word.closest(".definition").ok().flatten().is_some();
        opened.set(Some(match (**opened).clone().filter(|_| is_in_definition) {
            Some(outer) => Opened { term, ..outer },
            None => Opened { term, style: beside(&word).unwrap_or_default(), word },
        }));
    });
    let setter = opened.setter();
    use_effect_with(terms.clone(), move |_| setter.set(None));
    let setter = opened.setter();
    use_effect_with((popup.clone(), (*opened).clone()), move |(popup, _)| {
        let popup = popup.cast::<HtmlElement>();
        let closer = popup.map(|popup| {
            _ = popup.focus();
            EventListener::new(&gloo::utils::document(), "pointerdown", move |event| {
                if !event.composed_path().includes(&popup, 0) {
                    setter.set(None);
                }
            })
        });
        move || drop(closer)
    });
    let shown = opened.as_ref().and_then(|opened| Some((opened, terms.0.get(opened.term)?)));
    html! {
        <ContextProvider<Glossary> context={Glossary { terms: terms.clone(), open }}>
            {children.clone()}
            if let Some((it, term)) = shown { {definition(term, it, &popup, opened.setter())} }
        </ContextProvider<Glossary>>
    }
}

fn definition(
    term: &Term,
    opened: &Opened,
    popup: &NodeRef,
    setter: UseStateSetter<Option<Opened>>,
) -> Html {
    let word = opened.word.clone();
    let close = Callback::from(move |()| {
        setter.set(None);
        _ = word.unchecked_ref::<HtmlElement>().focus();
    });
    let onclick = close.reform(|_| ());
    let onkeydown = Callback::from(move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            event.prevent_default();
            close.emit(());
        }
    });
    let heading = capitalized(&term.forms[0]);
    html! {
        <div ref={popup.clone()} class="definition" style={opened.style.clone()} tabindex="-1"
            role="dialog" aria-label={heading.clone()} {onkeydown}>
            <p>
                <b>{heading}{". "}</b>
                <Defined text={term.meaning.clone()} except={opened.term} />
            </p>
            {icon_button(Icon::Close, "Close the definition", onclick)}
            {thumbnail(&term.scene, 0.75)}
        </div>
    }
}

/// A place within the app: over the word if it is in the lower half of the window, else under it.
fn beside(word: &Element) -> Option<String> {
    let app = word.closest(".app").ok()??;
    let (outer, word) = (app.get_bounding_client_rect(), word.get_bounding_client_rect());
    let width = WIDTH.min(outer.width() - 2.0 * MARGIN);
    let left = word.left() + word.width() / 2.0 - outer.left() - width / 2.0;
    let left = left.min(outer.width() - width - MARGIN).max(MARGIN);
    let window = gloo::utils::window().inner_height().ok()?.as_f64()?;
    let is_over = word.top() - outer.top().max(0.0) > outer.bottom().min(window) - word.bottom();
    let edge = if is_over { word.top() - MARGIN } else { word.bottom() + MARGIN };
    let top = edge - outer.top() + f64::from(app.scroll_top());
    let [left, top, width] = [left, top, width].map(|length| number(length as f32));
    let lift = if is_over { ";transform:translateY(-100%)" } else { "" };
    Some(format!("left:{left}px;top:{top}px;width:{width}px{lift}"))
}

#[derive(Properties)]
pub(super) struct DefinedProps {
    pub text: String,
    /// Whose nodes the addresses name.
    #[prop_or_default]
    pub view: Option<Rc<View>>,
    /// A term that is not marked.
    #[prop_or_default]
    pub except: Option<usize>,
}

impl PartialEq for DefinedProps {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, self.except) == (&other.text, other.except)
            && self.view.as_ref().map(Rc::as_ptr) == other.view.as_ref().map(Rc::as_ptr)
    }
}

#[component]
pub(super) fn Defined(DefinedProps { text, view, except }: &DefinedProps) -> Html {
    let Some(Glossary { terms, open }) = use_context() else { return prose(text) };
    let passage = |(text, passage)| match passage {
        Passage::Code => html!(<code>{text}</code>),
        Passage::Term(term) if Some(term) != *except => word(text, term, &open),
        Passage::Address(address) | Passage::OutputAddress(address) => {
            match view.as_ref().and_then(|view| node_at(view, address, passage)) {
                Some(Handle { picture, index, .. }) => {
                    let tags = format!("{ADDRESS_TAG}{picture}:{index}");
                    let title =
                        (!address.is_empty()).then_some("The children to take from the root");
                    html!(<span class="address" tabindex="0" {title} data-tags={tags}>{text}</span>)
                }
                None => prose(text),
            }
        }
        _ => prose(text),
    };
    html!(<span>{passages(text, &terms.0).into_iter().map(passage).collect::<Html>()}</span>)
}

pub(super) fn defined(text: &str) -> Html {
    html!(<Defined text={text.to_owned()} />)
}

/// Not a `button`, which could not break across lines.
fn word(text: &str, term: usize, open: &Callback<(usize, Element)>) -> Html {
    let open = open.reform(move |event: Event| {
        event.prevent_default();
        (term, event.target_unchecked_into())
    });
    let onclick = open.reform(|event: MouseEvent| event.into());
    let onkeydown = Callback::from(move |event: KeyboardEvent| {
        if matches!(event.key().as_str(), "Enter" | " ") {
            open.emit(event.into());
        }
    });
    html! {
        <span class="term" role="button" tabindex="0" aria-haspopup="dialog" {onclick} {onkeydown}>
            {text}
        </span>
    }
}

/// In the picture of the input, unless there is none or the passage is about the output.
fn node_at<'a>(view: &'a View, address: &str, passage: Passage) -> Option<&'a Handle> {
    let (nodes, is_input) = (|| view.scene.handles(), |node: &Handle| node.picture == "input");
    let wants_input = matches!(passage, Passage::Address(_)) && nodes().any(is_input);
    nodes().find(|node| node.address.as_deref() == Some(address) && is_input(node) == wants_input)
}
