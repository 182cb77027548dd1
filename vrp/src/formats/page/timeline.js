// A row for each route, with its highest loads. The chosen route also gets a lane for each stop's window.
function drawTimeline(routes, chosen) {
  const rows = find("#timeline .rows");
  if (!routes.length) return refill(rows, html("p", {}, "No routes."));
  const [first, last] = [least(routes.map((route) => route.start)), most(routes.map((route) => route.end))];
  const labelCount = rows.clientWidth < 720 ? 5 : 8;
  const step = hasClock ? 60 * Math.ceil((last - first + 1) / 60 / labelCount) : roundStep((last - first + 1) / (labelCount - 2));
  const [from, to] = [Math.floor(first / step) * step, (Math.floor(last / step) + 1) * step];
  const share = (time) => (100 * (Math.min(to, Math.max(from, time ?? to)) - from)) / (to - from);
  const bar = (kind, start, end, title = kind) =>
    (end ?? Infinity) > start &&
    html("i", { class: kind, style: `left: ${share(start)}%; width: ${share(end) - share(start)}%`, title: `${title} ${span([start, end])}` });
  const visit = (stop) => [
    bar("waiting", stop.arrival, stop.start),
    bar("service", stop.start, Math.max(stop.departure, stop.start + 0.001), stop.customer),
    lateness(stop) > 0 && bar("late", stop.window[1], stop.start),
    stop.reload && bar("waiting", stop.reload.arrival, stop.reload.start),
    stop.reload && bar("reload", stop.reload.start, Math.max(stop.reload.end, stop.reload.start + 0.001), `reload at ${stop.reload.depot}`),
  ];
  const row = (attributes, label, bars, rest) =>
    html(attributes.href ? "a" : "div", attributes, html("span", { class: "label" }, label), html("div", { class: "track" }, bars), html("div", { class: "rest" }, rest));

  const loads = (route) =>
    plan.dimensions.map((name, index) => {
      const [load, capacity] = [route.highest_load[index], route.capacity[index]];
      const text = `${name} ${number(load, 1)}${capacity === null ? "" : ` / ${number(capacity, 1)}`}`;
      const style = `--share: ${capacity ? (100 * load) / capacity : 0}%`;
      return html("div", { class: load > (capacity ?? Infinity) ? "load bad" : "load", style, title: text }, text);
    });
  function drawRoute(route, index) {
    const attributes = {
      class: route === chosen ? "row route chosen" : "row route",
      style: route.style,
      title: route.data.map((entry) => entry.join(": ")).join("\n"),
      "aria-current": route === chosen,
      ...linkTo({ route }, () => choose(route)),
    };
    const breaks = route.breaks.map((one) => bar("break", one.start, one.end));
    const bars = [route.shift && bar("shift", ...route.shift), bar("driving", route.start, route.end, "on the road"), ...route.stops.flatMap(visit), ...breaks];
    const during = (stop) => route.breaks.filter((one) => stop.arrival <= one.start && one.end <= stop.start).map((one) => bar("break", one.start, one.end));
    const lane = (stop, position) =>
      row({ class: "row lane", style: route.style }, [`${position + 1} `, unbroken(stop.customer)], [...stop.windows.map((one) => bar("window", ...one)), ...visit(stop), ...during(stop)], html("time", {}, span(stop.window)));
    return [
      route.day && route.day !== routes[index - 1]?.day && html("h3", {}, dayName(route.day)),
      row(attributes, route.vehicle, bars, loads(route)),
      ...(route === chosen ? route.stops.map(lane) : []),
    ];
  }
  const labels = ticks(from, to, step).map((time) => html("time", { style: `left: ${share(time)}%` }, clock(time)));
  refill(rows, row({ class: "row axis" }, "", labels, ""), routes.map(drawRoute));
}

// The legend has the kinds of bar that are drawn, with the same classes and so the same colours.
function drawLegend() {
  const kinds = ["driving", "service", "waiting", "break", "reload", "late", "window", "shift"];
  refill(find(".legend"), kinds.filter((kind) => find(`.track .${kind}`)).map((kind) => html("span", {}, html("i", { class: kind }), kind)));
}
