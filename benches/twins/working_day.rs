//! Gives a firm some of the keys of the working day.

use shakedown::framework::Random;
use shakedown::vrp::spec::{Break, Date, DayShift, DayWindow, Days, ProblemSpec, Window};
use shakedown::vrp::{Distance, Time};

pub(crate) fn add(spec: &mut ProblemSpec, days: &[Date], random: &mut Random) {
    let [lunch, rests, wages, rates, speeds, limits, short_day, opening_hours, setups, priorities] =
        [0.6, 0.25, 0.5, 0.4, 0.25, 0.25, 0.4, 0.4, 0.3, 0.2].map(|chance| random.chance(chance));
    let minutes = Time::new;
    for (number, vehicle) in spec.vehicles.iter_mut().enumerate() {
        vehicle
            .breaks
            .extend(lunch.then(|| Break::within(minutes(30.0), Window::new(690.0, 810.0))));
        vehicle.breaks.extend(rests.then(|| Break::after(minutes(30.0), minutes(300.0))));
        vehicle.duration_cost = wages.then_some([0.5, 0.7][number % 2]);
        vehicle.distance_cost = rates.then_some([1.0, 1.4, 0.8][number % 3]);
        vehicle.speed_factor = (speeds && number % 4 == 1).then_some(0.8);
        vehicle.max_distance = limits.then(|| Distance::new(330.0));
        if short_day && days.len() > 1 {
            vehicle.shifts.push(DayShift::new(
                Days::dates([days[days.len() - 1]]),
                Window::new(420.0, 900.0),
            ));
        }
    }
    for order in &mut spec.customers {
        if opening_hours && order.window.is_none() && random.chance(0.6) {
            order.windows = Some(
                [(480.0, 720.0), (840.0, 1020.0)]
                    .map(|(from, to)| DayWindow::from(Window::new(from, to)))
                    .into(),
            );
        }
        order.setup = minutes(if setups { 3.0 } else { 0.0 });
        order.priority = if priorities && random.chance(0.2) { 50 } else { 0 };
    }
}
