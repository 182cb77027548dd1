// A route's sheet, as the crew takes it along.
function sheet(route) {
  // Where loads change on the way, three columns say what comes off, what goes on, and what is then on board.
  const hasCargo = Boolean(route.stops[0]?.cargo);
  const amounts = (loads) =>
    loads.flatMap((load, index) => (load > 0 ? [`${loads.length > 1 ? `${plan.dimensions[index]} ` : ""}${number(load, 3)}`] : [])).join(", ");
  const aboard = (loads) => amounts(loads) || (loads.length ? "0" : "");
  const cargo = ({ drop, pickup, load, from, to }) => [[amounts(drop), from && ` from ${from}`], [amounts(pickup), to && ` for ${to}`], aboard(load)];
  const stop = (one, index) => [
    index + 1,
    [one.customer, details(one)],
    clock(one.arrival),
    `${clock(one.start)}–${clock(one.departure)}`,
    [one.windows.map(span).join(", "), one.booked && " promised", lateness(one) > 0 && html("b", { class: "bad" }, ` ${Math.ceil(lateness(one))} min late`)],
    one.requires.join(", "),
    ...(hasCargo ? cargo(one.cargo) : one.demand.map((load) => number(load, 3))),
    one.at ? (plan.map === "degrees" ? [...one.at].reverse() : one.at).join(", ") : "",
  ];
  const titles = ["Stop", "Customer", "Arrival", "Service", "Window", "Needs", ...(hasCargo ? ["Deliver", "Collect", "On board"] : plan.dimensions), "Position"];
  const pause = (one) => ["", html("b", {}, "Break"), "", span([one.start, one.end]), ...titles.slice(4).fill("")];
  const reload = (one) =>
    ["", html("b", {}, `Reload at ${one.depot}`), clock(one.arrival), span([one.start, one.end]), "", "", "", "", aboard(one.load), ""];
  // A break goes before the first visit or reload that starts after it.
  const breaks = [...route.breaks];
  const before = (time) => breaks.splice(0, breaks.filter((one) => one.end <= time).length).map(pause);
  const rows = route.stops.flatMap((one, index) => [
    ...before(one.start),
    stop(one, index),
    ...(one.reload ? [...before(one.reload.start), reload(one.reload)] : []),
  ]);
  rows.push(...before(Infinity));
  const [start, end] = route.depots;
  const facts = [
    `Leaves ${start.id} at ${clock(route.start)}${hasCargo && route.load.length ? ` with ${aboard(route.load)} on board` : ""}`,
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
