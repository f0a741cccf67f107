//! While presenting, one pair of keys goes through the lesson and through the steps between its pages.
//! Going back retraces the way forward.

use super::App;
use crate::contract::Moment;
use crate::document::{Workspace, lesson};

impl App {
    /// Turns the page, unless going forward or back leads to another step of this one.
    pub(super) fn turns_page(&mut self, is_forward: bool) -> bool {
        let (workspace, page) = (&self.model.workspace, self.chrome.lesson_page);
        let other = if is_forward { Some(page + 1) } else { page.checked_sub(1) };
        let Some(other) = other.filter(|&page| {
            self.chrome.is_presenting && page < lesson::pages(&workspace.lesson).len()
        }) else {
            return false;
        };
        let (route, moment) = (self.model.route(), self.model.moment());
        let (here, there) = (workspace.at_page(page).0, workspace.at_page(other).0);
        let first_step = |page: &Workspace| route.moment_of(&page.place).step;
        let is_same_run = (&there.options, there.place.input, &there.place.picks)
            == (&here.options, here.place.input, &here.place.picks);
        let is_due = if is_forward {
            route.next(moment).is_none_or(|next| is_same_run && next.step >= first_step(&there))
        } else {
            moment.step <= first_step(&here)
        };
        let left_at = if is_same_run {
            Some(route.previous(moment)).filter(|moment| moment.step > first_step(&there))
        } else {
            Some(Moment::at(usize::MAX))
        };
        if is_due {
            self.turn_lesson_to(other);
            if let Some(moment) = left_at.filter(|_| !is_forward) {
                self.model.go_to(moment, false);
            }
        }
        is_due
    }
}
