//! Seeded runs, which change only when the search does.

use crate::Desk;

#[test]
fn the_default_schedule_on_the_example() {
    let desk = Desk::with_example();
    desk.expect(0, "solve furniture.yaml --iterations 3000 -o plan.json");
    insta::assert_snapshot!(desk.expect(0, "check furniture.yaml plan.json").out);
}
