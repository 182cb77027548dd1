// A route's sheet, as the crew takes it along.
function sheet(route) {
  const stop = (one, index) => [
    index + 1,
    [one.customer, details(one)],
    clock(one.arrival),
    `${clock(one.start)}–${clock(one.departure)}`,
    [one.windows.map(span).join(", "), one.booked && " promised", lateness(one) > 0 && html("b", { class: "bad" }, ` ${Math.ceil(lateness(one))} min late`)],
    one.requires.join(", "),
    ...one.demand.map((load) => number(load, 3)),
    one.at ? (plan.map === "degrees" ? [...one.at].reverse() : one.at).join(", ") : "",
  ];
  const titles = ["Stop", "Customer", "Arrival", "Service", "Window", "Needs", ...plan.dimensions, "Position"];
  // A break goes before the first visit that starts after it.
  const pause = (one) => ["", html("b", {}, "Break"), "", span([one.start, one.end]), ...titles.slice(4).fill("")];
  const breaksBefore = (index) =>
    route.breaks.filter((one) => route.stops.filter((other) => other.start < one.end).length === index).map(pause);
  const rows = [...route.stops.flatMap((one, index) => [...breaksBefore(index), stop(one, index)]), ...breaksBefore(route.stops.length)];
  const [start, end] = route.depots;
  const facts = [
    `Leaves ${start.id} at ${clock(route.start)}`,
    end ? `reaches ${end.id} at ${clock(route.end)}` : `ends at ${clock(route.end)}`,
    `${hours(route.driving)} of driving`,
    route.distance !== null && `${number(route.distance)} km`,
  ];
  return html(
    "article",
    { class: "sheet" },
    html("h2", {}, route.vehicle, route.day && `, ${dayName(route.day)} ${route.day.slice(0, 4)}`),
    html("p", {}, facts.filter(Boolean).join(" · ")),
    details(route),
    details(start),
    table(titles, rows),
  );
}
