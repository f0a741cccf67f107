//! While presenting, one pair of keys goes through the lesson and through the steps between its pages.

use super::App;
use crate::document::lesson;

impl App {
    /// The page that going forward or back leads to, unless it leads to another step.
    pub(super) fn page_after_click(&self, is_forward: bool) -> Option<usize> {
        let (workspace, page, route) =
            (&self.model.workspace, self.chrome.lesson_page, self.model.route());
        let pages = Some(lesson::pages(&workspace.lesson).len())
            .filter(|&it| it > 0 && self.chrome.is_presenting)?;
        let (here, moment) = (workspace.at_page(page).0, self.model.moment());
        if !is_forward {
            return page
                .checked_sub(1)
                .filter(|_| moment.step <= route.moment_of(&here.place).step);
        }
        let next = (page + 1 < pages).then(|| workspace.at_page(page + 1).0)?;
        let is_same_run = (&next.options, next.place.input, &next.place.picks)
            == (&here.options, here.place.input, &here.place.picks);
        let reaches_page = |onward: crate::contract::Moment| {
            is_same_run && onward.step >= route.moment_of(&next.place).step
        };
        route.next(moment).is_none_or(reaches_page).then_some(page + 1)
    }
}
