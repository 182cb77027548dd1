//! Gives a firm some returns, shipments, release times and reloads.

use shakedown::framework::Random;
use shakedown::vrp::Time;
use shakedown::vrp::spec::{Loads, ProblemSpec, Reload};

pub(crate) fn add(spec: &mut ProblemSpec, random: &mut Random) {
    let [returns, shipments, releases] = [0.6, 0.5, 0.3].map(|chance| random.chance(chance));
    if random.chance(0.6) || !(returns || shipments) {
        for vehicle in &mut spec.vehicles {
            let mut reload = Reload::default();
            reload.time = Time::new(20.0);
            vehicle.reload = Some(reload);
        }
    }
    for order in &mut spec.customers {
        if returns && random.chance(0.3) {
            order.pickup = Loads::default().with("load", random.between(2, 18) as f64);
        }
        order.release =
            (releases && order.window.is_none() && random.chance(0.2)).then(|| Time::new(600.0));
    }
    for pair in spec.customers.chunks_exact_mut(2).filter(|_| shipments && random.chance(0.25)) {
        let [sender, receiver] = pair else { continue };
        (sender.pickup, sender.deliver_to) =
            (std::mem::take(&mut sender.demand), Some(receiver.id.clone()));
        (sender.window, sender.windows, sender.requires) = (None, None, Vec::new());
        (receiver.demand, receiver.days) = (Loads::default(), sender.days.clone());
    }
}
