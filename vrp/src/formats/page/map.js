// The map. Marks are drawn in pixels, and lines keep their width, so both look the same at any zoom.
const map = { box: find("#map svg"), centre: [0, 0], width: 1 };
const leftOut = plan.unserved.filter((one) => one.at);
const isGlobe = plan.map === "degrees";
const RADIANS = Math.PI / 180;

// Degrees are projected as street tiles are, by Mercator. All is counted from the first depot, which keeps
// the numbers small and the places on both sides of the antimeridian together.
const projected = ([east, north]) => [east, isGlobe ? -Math.asinh(Math.tan(Math.max(-85, Math.min(85, north)) * RADIANS)) / RADIANS : -north];
const origin = projected(plan.depots[0]?.at ?? [0, 0]);
function flat(at) {
  const [x, y] = projected(at).map((value, axis) => value - origin[axis]);
  return [isGlobe ? x - 360 * Math.round(x / 360) : x, y];
}

// A road comes as steps east and north, in hundred-thousandths of a degree.
function road(steps) {
  const points = [];
  for (let index = 0, east = 0, north = 0; index < steps.length; index += 2) {
    points.push([(east += steps[index]) / 1e5, (north += steps[index + 1]) / 1e5]);
  }
  return points;
}

// A route's legs, each with its points. They are worked out when the route is first shown.
function legsOf(route) {
  const calls = [route.depots[0], ...route.stops.flatMap((stop) => [stop, stop.reload]), route.depots[1]].filter(Boolean);
  route.legs ??= calls.slice(1).map((to, index) => {
    const [from, steps] = [calls[index], route.roads?.[index] ?? []];
    const points = [from.at, ...road(steps), to.at].filter(Boolean).map(flat);
    const isStraight = !steps.length && points.length > 1 && String(from.at) !== String(to.at);
    return { points, path: points.length > 1 ? `M${points.join("L")}` : "", isStraight, isToDepot: !from.customer || !to.customer };
  });
  return route.legs;
}

function fitMap(routes) {
  const marks = (routes.length ? [] : [...plan.depots, ...leftOut]).map((place) => flat(place.at));
  const points = [...marks, ...routes.flatMap(legsOf).flatMap((leg) => leg.points)];
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]).concat(points.length ? [] : [0]));
  const { width, height } = map.box.getBoundingClientRect();
  map.centre = [(least(xs) + most(xs)) / 2, (least(ys) + most(ys)) / 2];
  map.width = 1.18 * Math.max(most(xs) - least(xs), ((most(ys) - least(ys)) * width) / height || 0) || (isGlobe ? 0.02 : 1);
}

function drawMap() {
  const { width, height } = map.box.getBoundingClientRect();
  if (!width) return;
  const scale = width / map.width;
  const corner = [map.centre[0] - width / 2 / scale, map.centre[1] - height / 2 / scale];
  const pixel = (place) => flat(place.at).map((value, axis) => (value - corner[axis]) * scale);
  const transform = `scale(${scale}) translate(${-corner[0]} ${-corner[1]})`;
  const radius = sum(view.routes.map((route) => route.stops.length)) > 400 ? 3 : 4.5;

  function drawRoute(route) {
    const isChosen = route === view.route;
    const lines = (kind, isToDepot) =>
      svg("path", { class: kind, transform, d: legsOf(route).map((leg) => (leg.isToDepot === isToDepot ? leg.path : "")).join("") });
    const mark = (stop, index) => {
      if (!stop.at) return false;
      const [x, y] = pixel(stop);
      const title = svg("title", {}, [stop.name, stop.customer, clock(stop.start), route.vehicle].filter(Boolean).join(", "));
      const circle = svg("circle", { cx: x, cy: y, r: isChosen ? 9 : radius, class: stop === view.order ? "found" : "" }, title);
      return [circle, isChosen && svg("text", { x, y }, index + 1)];
    };
    const attributes = { class: isChosen ? "chosen" : view.route ? "faded" : "", style: route.style, click: () => map.dragged || choose(route) };
    return svg("g", attributes, lines("line to-depot", true), lines("line", false), route.stops.map(mark));
  }
  const shape = (place, kind, path, title) => svg("path", { class: kind, d: `M${pixel(place)}${path}` }, svg("title", {}, title));
  refill(
    find("#drawing"),
    view.routes.filter((route) => route !== view.route).map(drawRoute),
    leftOut.map((one) => shape(one, "unserved", "m-4-4l8 8m0-8l-8 8", `${one.customer}: ${one.message}`)),
    view.route && drawRoute(view.route),
    plan.depots.map((depot) => shape(depot, "depot", "m-6-6h12v12h-12z", depot.id)),
  );
  if (plan.tiles) drawBackground(corner.map((value, axis) => value + origin[axis]), scale, { width, height });
  drawCaption();
}

function drawCaption() {
  const narrowing = 1 / Math.cosh((map.centre[1] + origin[1]) * RADIANS);
  const across = isGlobe ? `${number(map.width * narrowing * 111.2, 1)} km` : number(map.width, 1);
  const legs = view.routes.flatMap(legsOf);
  const hasRoads = view.routes.some((route) => route.roads?.some((steps) => steps.length));
  const parts = [
    "■ depot",
    leftOut.length > 0 && [html("b", { class: "bad" }, "✕"), " unserved"],
    "┄ to and from a depot",
    `${across} across`,
    legs.some((leg) => leg.isStraight) && (hasRoads ? "some lines are not roads" : "lines are not roads"),
    plan.tiles?.credit,
  ];
  refill(find(".caption"), parts.filter(Boolean).map((part) => [unbroken(part), " "]));
}

function zoomMap(factor, [x, y] = [0, 0]) {
  if (isGlobe && !(map.width * factor > 0.0002 && map.width * factor < 2000)) return;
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
}
