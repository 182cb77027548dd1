// The map, which is drawn in pixels so that lines and marks keep their size at any zoom.
const map = { box: find("#map svg"), routes: [], chosen: null, centre: [0, 0], width: 1 };
// A degree of longitude shrinks towards the poles.
const leftOut = plan.unserved.filter((one) => one.at);
const narrowing = plan.map === "degrees" && plan.depots.length ? Math.cos((plan.depots[0].at[1] * Math.PI) / 180) : 1;
const flat = ([east, north]) => [east * narrowing, -north];

function fitMap(routes) {
  const places = [...routes.flatMap((route) => route.stops), ...plan.depots, ...leftOut].map((place) => flat(place.at));
  const [xs, ys] = [0, 1].map((axis) => places.map((place) => place[axis]).concat(places.length ? [] : [0]));
  const { width, height } = map.box.getBoundingClientRect();
  map.centre = [(least(xs) + most(xs)) / 2, (least(ys) + most(ys)) / 2];
  map.width = 1.15 * Math.max(most(xs) - least(xs), ((most(ys) - least(ys)) * width) / height) || 1;
  map.routes = routes;
}

function drawMap() {
  const { width, height } = map.box.getBoundingClientRect();
  const scale = width / map.width;
  const pixel = (place) => flat(place.at).map((value, axis) => (value - map.centre[axis]) * scale + [width, height][axis] / 2);
  const line = (places, attributes) => svg("polyline", { points: places.filter(Boolean).map(pixel).join(" "), ...attributes });
  const radius = sum(map.routes.map((route) => route.stops.length)) > 400 ? 3 : 4.5;

  function drawRoute(route) {
    const isChosen = route === map.chosen;
    const trips = [[]];
    for (const stop of route.stops) {
      trips.at(-1).push(stop);
      if (stop.reload) trips.push([]);
    }
    const mark = (stop, index) => {
      const [x, y] = pixel(stop);
      const title = svg("title", {}, `${stop.customer}, ${clock(stop.start)}, ${route.vehicle}`);
      return [svg("circle", { cx: x, cy: y, r: isChosen ? 8 : radius }, title), isChosen && svg("text", { x, y }, index + 1)];
    };
    return svg(
      "g",
      { class: isChosen ? "chosen" : map.chosen ? "faded" : "", style: route.style, click: () => map.dragged || choose(route) },
      line([route.depots[0], route.stops[0]], { class: "leg" }),
      line([route.stops.at(-1), route.depots[1]], { class: "leg" }),
      route.stops.map((stop, index) => stop.reload && line([stop, stop.reload, route.stops[index + 1]], { class: "leg" })),
      trips.map((trip) => line(trip, {})),
      route.stops.map(mark),
    );
  }
  const shape = (place, kind, path, title) => svg("path", { class: kind, d: `M${pixel(place)}${path}` }, svg("title", {}, title));
  refill(
    map.box,
    map.routes.filter((route) => route !== map.chosen).map(drawRoute),
    leftOut.map((one) => shape(one, "unserved", "m-4-4l8 8m0-8l-8 8", `${one.customer}: ${one.message}`)),
    map.chosen && drawRoute(map.chosen),
    plan.depots.map((depot) => shape(depot, "depot", "m-6-6h12v12h-12z", depot.id)),
  );
  const across = plan.map === "degrees" ? `${number(map.width * 111.2, 1)} km` : number(map.width, 1);
  find(".caption").textContent = `■ depot · ✕ unserved · ${across} across · lines are not roads`;
}

function zoomMap(factor, [x, y] = [0, 0]) {
  const perPixel = (map.width * (1 - factor)) / map.box.getBoundingClientRect().width;
  map.centre = [map.centre[0] + x * perPixel, map.centre[1] + y * perPixel];
  map.width *= factor;
  drawMap();
}

function watchMap() {
  for (const button of document.querySelectorAll(".zoom button")) {
    button.addEventListener("click", () => zoomMap(Number(button.dataset.factor)));
  }
  map.box.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { left, top, width, height } = map.box.getBoundingClientRect();
    zoomMap(event.deltaY > 0 ? 1.2 : 1 / 1.2, [event.clientX - left - width / 2, event.clientY - top - height / 2]);
  }, { passive: false });
  let held = null;
  map.box.addEventListener("pointerdown", (event) => ([held, map.dragged] = [event, false]));
  map.box.addEventListener("pointermove", (event) => {
    if (!held || !event.buttons) return;
    const moved = [event.clientX - held.clientX, event.clientY - held.clientY];
    if (!map.dragged && Math.hypot(...moved) < 4) return;
    const perPixel = map.width / map.box.getBoundingClientRect().width;
    map.centre = map.centre.map((value, axis) => value - moved[axis] * perPixel);
    [held, map.dragged] = [event, true];
    drawMap();
  });
  addEventListener("pointerup", () => (held = null));
  addEventListener("resize", drawMap);
}
