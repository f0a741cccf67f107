//! The picture: pan, zoom, selection by pointer or keyboard, and animation between steps.

use std::rc::Rc;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Timeout;
use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{Element, ResizeObserver};
use yew::prelude::*;

use super::camera::Camera;
use super::nodes;
use super::surface::{Still, Subject, Surface};
use super::walk::walk;
use super::widgets::{Icon, button, icon, icon_button};
use crate::contract::BASELINE;
use crate::document::Selection;
use crate::draw::room_for_presenting;
use crate::draw::scene::{Item, Point, number};
use crate::session::protocol::View;
use crate::ui::intent::{Arrange, Inspect, Sender};

/// With more than this, gliding would cost more than it shows.
const MOST_ANIMATED_ITEMS: usize = 320;
/// A little longer than `--glide` in the styles.
const BEAT_MS: u32 = 700;
const INSTRUCTIONS: &str = "Figure. Down arrow enters the tree, arrows walk it, Enter folds \
    and unfolds, Escape leaves it. Plus and minus zoom, 0 fits.";

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub view: Option<Rc<View>>,
    pub selection: Option<Selection>,
    /// When it changes, the canvas fits the picture again.
    pub picture: u32,
    pub is_large: bool,
    /// In another page, a plain wheel scrolls that page.
    pub is_guest: bool,
    pub words_on_baseline: bool,
    /// Whether the reader has unfolded every node.
    pub is_unfolded: bool,
    pub send: Sender,
}

#[derive(Default)]
pub(in crate::ui) struct Canvas {
    element: NodeRef,
    /// The group that the camera moves, which holds the surface.
    camera: NodeRef,
    surface: Surface,
    size: Point,
    /// `None` while the camera follows the picture by itself.
    steered: Option<Camera>,
    pointers: Vec<(i32, Point)>,
    /// The node that the pointer was last over.
    pointed: Option<Selection>,
    /// How far the pointer has moved since it went down.
    travel: f32,
    /// Which scene of the view's lead-in is shown. Past their end, it is the view's own.
    beat: usize,
    /// What was shown before, while it glides into this.
    before: Option<(Still, Timeout)>,
    watchers: Option<Watchers>,
}

struct Watchers {
    size: ResizeObserver,
    _on_resize: Closure<dyn Fn()>,
    _wheel: EventListener,
}

pub(in crate::ui) enum Msg {
    Resized,
    BeatEnded,
    Fit,
    Zoom(f32, Option<Point>),
    Pan(Point),
    Down(i32, Point),
    Move(i32, Point),
    Up(i32),
    /// With whether Shift is down.
    Click(Option<Selection>, bool),
    Over(Option<Selection>),
}

impl Component for Canvas {
    type Message = Msg;
    type Properties = Props;

    fn create(_: &Context<Self>) -> Self {
        Self { beat: usize::MAX, ..Self::default() }
    }

    fn changed(&mut self, context: &Context<Self>, old: &Props) -> bool {
        let new = context.props();
        if new.picture != old.picture || new.is_large != old.is_large {
            (self.steered, self.before) = (None, None);
        }
        match new.view.as_ref().zip(old.view.as_ref()) {
            Some((new, old)) if Rc::ptr_eq(new, old) && self.before.is_some() => {}
            Some((new, old)) if is_step(old, new) => {
                let beat = std::mem::take(&mut self.beat);
                self.glide_from(Still { view: old.clone(), beat }, context);
            }
            _ => self.beat = usize::MAX,
        }
        if let Some(focus) = focus(new).filter(|&point| Some(point) != focus(old)) {
            self.steered = self.steered.map(|camera| camera.showing(focus, self.size));
        }
        true
    }

    fn update(&mut self, context: &Context<Self>, message: Msg) -> bool {
        let (props, camera) = (context.props(), self.camera(context.props()));
        match message {
            Msg::Resized => {
                self.size = self.element.cast::<Element>().map_or(self.size, |element| {
                    (element.client_width() as f32, element.client_height() as f32)
                });
                if self.size.0 > 0.0 && self.size.1 > 0.0 {
                    let room =
                        if props.is_large { room_for_presenting(self.size) } else { self.size };
                    props.send.send(Arrange::Room(room));
                }
            }
            Msg::BeatEnded => match props.view.clone().filter(|_| self.is_leading_in(props)) {
                Some(view) => {
                    self.glide_from(Still { view, beat: self.beat }, context);
                    self.beat += 1;
                }
                None => (self.beat, self.before) = (usize::MAX, None),
            },
            Msg::Fit => {
                let whole = props
                    .view
                    .as_ref()
                    .map(|view| Camera::fitting(&view.scene, self.size, largest(props)));
                self.steered = None;
                self.steered = whole.filter(|whole| *whole != self.camera(props));
            }
            Msg::Zoom(factor, about) => {
                self.steered = Some(
                    camera.zoomed(factor, about.unwrap_or((self.size.0 / 2.0, self.size.1 / 2.0))),
                )
            }
            Msg::Pan(by) => self.steered = Some(camera.panned(by)),
            Msg::Down(id, at) => {
                self.pointers.retain(|pointer| pointer.0 != id);
                self.pointers.push((id, at));
                self.travel = 0.0;
            }
            Msg::Move(id, to) => return self.drag(camera, id, to),
            Msg::Up(id) => self.pointers.retain(|pointer| pointer.0 != id),
            Msg::Click(node, has_shift) if self.travel < 5.0 => {
                nodes::click(props, node, has_shift)
            }
            Msg::Click(..) => {}
            Msg::Over(node) => return std::mem::replace(&mut self.pointed, node) != self.pointed,
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (props, link) = (context.props(), context.link());
        let Camera { origin, scale } = self.camera(props);
        let transform = format!(
            "translate({} {}) scale({}e-3)",
            number(origin.0),
            number(origin.1),
            (scale * 1000.0) as u32
        );
        let glides = self.before.is_some();
        let pointer = |message: fn(i32, Point) -> Msg| {
            let element = self.element.clone();
            link.batch_callback(move |event: PointerEvent| {
                (event.buttons() == 1)
                    .then(|| message(event.pointer_id(), within(&element, &event)))
            })
        };
        let release = link.callback(|event: PointerEvent| Msg::Up(event.pointer_id()));
        let spoken = selected(props).and_then(|item| item.node.as_ref()).map(|node| {
            match node.address.as_deref() {
                Some("") | None => format!("Root: {}", node.spoken),
                Some(address) => {
                    format!("Node {}: {}", crate::prose::shortened(address, 40), node.spoken)
                }
            }
        });
        let class = classes!(
            "canvas",
            glides.then_some("glides"),
            self.steered.is_none().then_some("follows")
        );
        let busy = self.is_leading_in(props).then_some("true");
        let onclick =
            link.callback(|event: MouseEvent| Msg::Click(clicked(&event), event.shift_key()));
        let onpointerover = link.callback(|event: PointerEvent| Msg::Over(clicked(&event)));
        let (camera, pointed) =
            (Camera { origin, scale }, self.pointed.as_ref().filter(|_| !glides));
        let foldable = pointed.or(props.selection.as_ref().filter(|_| !glides));
        let fold_button = foldable.and_then(|node| nodes::fold_button(props, node, camera));
        let rule_name = pointed.and_then(|node| nodes::rule_name(props, node, camera));
        html! {<>
            <div ref={self.element.clone()} {class} tabindex="0" aria-busy={busy}
                role="application" aria-roledescription="figure" aria-label={INSTRUCTIONS}
                onpointerdown={pointer(Msg::Down)} onpointermove={pointer(Msg::Move)}
                onpointerup={release.clone()} onpointercancel={release}
                {onclick} {onpointerover} onkeydown={self.on_key(context)}>
                <svg class="scene" aria-hidden="true">
                    <g ref={self.camera.clone()} class="camera" {transform} />
                </svg>
            </div>
            <div class="over-canvas">
                if let Some(button) = fold_button { {button} }
                if let Some(name) = rule_name { {name} }
            </div>
            <p class="unseen" aria-live="polite" data-spoken="">{spoken}</p>
            <div class="zoom">
                {baseline_button(props)}
                {icon_button(Icon::Minus, "Zoom out", link.callback(|_| Msg::Zoom(0.8, None)))}
                {icon_button(Icon::Plus, "Zoom in", link.callback(|_| Msg::Zoom(1.25, None)))}
                {button("Fit", link.callback(|_| Msg::Fit))}
            </div>
        </>}
    }

    fn rendered(&mut self, context: &Context<Self>, is_first: bool) {
        let Props { view, selection, .. } = context.props();
        let subject = view.clone().filter(|_| self.size.0 > 0.0).map(|view| Subject {
            now: Still { view, beat: self.beat },
            before: self.before.as_ref().map(|(before, _)| before.clone()),
            selection: selection.clone(),
        });
        if let Some(camera) = self.camera.cast() {
            self.surface.show(&camera, subject);
        }
        if is_first {
            self.watch(context);
        }
    }

    fn destroy(&mut self, _: &Context<Self>) {
        if let Some(watchers) = &self.watchers {
            watchers.size.disconnect();
        }
    }
}

/// Only stepping is animated. An edit shows its result at once.
fn is_step(old: &View, new: &View) -> bool {
    new.moment() != old.moment()
        && new.steps == old.steps
        && !new.is_partial
        && new.compares == old.compares
        && new.scene.items.len() <= MOST_ANIMATED_ITEMS
}

impl Canvas {
    fn glide_from(&mut self, still: Still, context: &Context<Self>) {
        let link = context.link().clone();
        self.before =
            Some((still, Timeout::new(BEAT_MS, move || link.send_message(Msg::BeatEnded))));
    }

    fn is_leading_in(&self, props: &Props) -> bool {
        props.view.as_ref().is_some_and(|view| self.beat < view.lead_in.len())
    }

    fn watch(&mut self, context: &Context<Self>) {
        let Some(element) = self.element.cast::<Element>() else { return };
        let (link, canvas, is_guest) =
            (context.link().clone(), self.element.clone(), context.props().is_guest);
        // Yew's own wheel listener is passive, and could not keep the page from scrolling.
        let wheel = EventListener::new_with_options(
            &element,
            "wheel",
            EventListenerOptions::enable_prevent_default(),
            move |event| {
                let event: &WheelEvent = event.unchecked_ref();
                if event.ctrl_key() || !is_guest {
                    event.prevent_default();
                    let amount = (event.delta_y() as f32
                        * if event.delta_mode() == 0 { 1.0 } else { 30.0 })
                    .clamp(-120.0, 120.0);
                    let is_sideways = event.delta_x().abs() > event.delta_y().abs();
                    link.send_message(if is_sideways {
                        Msg::Pan((-event.delta_x() as f32, 0.0))
                    } else {
                        Msg::Zoom(1.0 - amount / 600.0, Some(within(&canvas, event)))
                    });
                }
            },
        );
        let link = context.link().clone();
        let on_resize = Closure::<dyn Fn()>::new(move || link.send_message(Msg::Resized));
        if let Ok(observer) = ResizeObserver::new(on_resize.as_ref().unchecked_ref()) {
            observer.observe(&element);
            self.watchers = Some(Watchers { size: observer, _on_resize: on_resize, _wheel: wheel });
        }
    }

    fn camera(&self, props: &Props) -> Camera {
        // What cannot be folded is worth seeing whole in smaller text, the more so on a phone.
        let least = match self.size.0 < 500.0 {
            _ if props.is_unfolded => 0.6,
            true => 0.35,
            false => 0.43,
        };
        let scales = (least, largest(props));
        let following = || {
            props
                .view
                .as_ref()
                .map(|view| Camera::following(&view.scene, focus(props), self.size, scales))
        };
        self.steered.or_else(following).unwrap_or_default()
    }

    /// One pointer pans; two also zoom.
    fn drag(&mut self, camera: Camera, id: i32, to: Point) -> bool {
        let Some(moved) = self.pointers.iter().position(|pointer| pointer.0 == id) else {
            return false;
        };
        let from = std::mem::replace(&mut self.pointers[moved].1, to);
        let distance = |a: Point, b: Point| ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt();
        self.travel += distance(from, to);
        if self.travel < 5.0 {
            return false;
        }
        if let Some(element) = self.element.cast::<Element>() {
            _ = element.set_pointer_capture(id);
        }
        self.steered = Some(match self.pointers.iter().find(|pointer| pointer.0 != id) {
            Some(&(_, other)) => {
                camera.zoomed(distance(to, other).max(1.0) / distance(from, other).max(1.0), other)
            }
            None => camera.panned((to.0 - from.0, to.1 - from.1)),
        });
        true
    }

    fn on_key(&self, context: &Context<Self>) -> Callback<KeyboardEvent> {
        let Props { view, selection, send, .. } = context.props();
        let (view, selection, send, link) =
            (view.clone(), selection.clone(), send.clone(), context.link().clone());
        Callback::from(move |event: KeyboardEvent| {
            let key = event.key();
            let shift = |x, y| link.send_message(Msg::Pan((x, y)));
            match key.as_str() {
                _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
                "+" | "=" => link.send_message(Msg::Zoom(1.25, None)),
                "-" => link.send_message(Msg::Zoom(0.8, None)),
                "0" => link.send_message(Msg::Fit),
                "ArrowLeft" if event.shift_key() => shift(60.0, 0.0),
                "ArrowRight" if event.shift_key() => shift(-60.0, 0.0),
                "ArrowUp" if event.shift_key() => shift(0.0, 60.0),
                "ArrowDown" if event.shift_key() => shift(0.0, -60.0),
                key if nodes::press(key, view.as_deref(), selection.as_ref(), &send) => {}
                "Escape" if selection.is_some() => send.send(Inspect::Select(None)),
                key => match view
                    .as_ref()
                    .and_then(|view| walk(&view.scene.items, selection.as_ref(), key))
                {
                    Some(next) => send.send(Inspect::Select(Some(next.selection()))),
                    None => return,
                },
            }
            event.prevent_default();
        })
    }
}

fn baseline_button(&Props { words_on_baseline: is_on, ref send, .. }: &Props) -> Html {
    let label = BASELINE.declaration.label;
    let onclick = send.on(if is_on { BASELINE.unset() } else { BASELINE.set(true) });
    html! {
        <button class="button is-icon" aria-label={label} title={label}
            aria-pressed={is_on.to_string()} {onclick}>{icon(Icon::Baseline)}</button>
    }
}

fn largest(props: &Props) -> f32 {
    if props.is_large { 2.6 } else { 1.5 }
}

fn selected(props: &Props) -> Option<&Item> {
    let selection = props.selection.as_ref()?;
    props.view.as_ref()?.scene.items.iter().find(|item| item.is(selection))
}

fn focus(props: &Props) -> Option<Point> {
    selected(props).map(|item| item.at).or(props.view.as_ref()?.scene.focus)
}

fn within(element: &NodeRef, event: &MouseEvent) -> Point {
    let corner = element.cast::<Element>().map(|element| element.get_bounding_client_rect());
    corner.map_or((0.0, 0.0), |corner| {
        (
            event.client_x() as f32 - corner.left() as f32,
            event.client_y() as f32 - corner.top() as f32,
        )
    })
}

fn clicked(event: &MouseEvent) -> Option<Selection> {
    let node = event.target_dyn_into::<Element>()?.closest("[data-index]").ok()??;
    Some(Selection {
        picture: node.get_attribute("data-picture")?,
        node: node.get_attribute("data-index")?.parse().ok()?,
    })
}
