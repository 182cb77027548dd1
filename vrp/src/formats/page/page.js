// The totals, and which day, route and order are shown.
const view = { day: null, routes: [], route: null, order: null };

function drawTotals() {
  document.title = find("#title").textContent = plan.name ?? "Plan";
  const served = sum(plan.routes.map((route) => route.stops.length));
  const totals = [
    ["Cost", number(plan.cost.total, 2)],
    ["Served", `${number(served)} of ${number(served + plan.unserved.length)}`],
    ["Routes", number(plan.routes.length)],
    ["Driving", hours(sum(plan.routes.map((route) => route.driving)))],
    plan.routes.every((route) => route.distance !== null) && ["Distance", `${number(sum(plan.routes.map((route) => route.distance)))} km`],
  ];
  refill(find("#totals"), totals.filter(Boolean).map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
  const terms = Object.entries(plan.cost).filter(([name, cost]) => name !== "total" && name !== "rules" && cost > 0);
  terms.push(...plan.rule_costs.map((one) => [one.rule, one.cost]));
  find("#terms").textContent = terms.map(([name, cost]) => `${name.replace("_", " ")} ${number(cost, 2)}`).join(" + ");

  refill(find("#violations ul"), plan.violations.map((one) => html("li", {}, one.message)));
  find("#violations").hidden = !plan.violations.length;
}

function drawDays() {
  const busy = new Set(plan.routes.map((route) => route.day));
  const button = (day) => {
    const attributes = { type: "button", class: day === ALL_DAYS || busy.has(day) ? "" : "idle", "data-day": day, title: day };
    return html("button", { ...attributes, click: () => go({ day }) }, day === ALL_DAYS ? "All days" : dayName(day));
  };
  refill(find("#days"), plan.days?.length > 1 && [...plan.days, ALL_DAYS].map(button));
}

function show({ day, route = null, order = null }) {
  // The map goes to the route of an order that was looked for, and afterwards back to the whole day.
  const needsFit = day !== view.day || order || view.order;
  Object.assign(view, { day, route, order, routes: plan.routes.filter((one) => day === ALL_DAYS || one.day === day) });
  find("#notice").hidden = true;
  for (const button of find("#days").children) button.setAttribute("aria-pressed", button.dataset.day === day);
  if (plan.map && needsFit) fitMap(order ? [route] : view.routes);
  draw();
  drawSheets();
}

function draw() {
  if (plan.map) drawMap();
  drawTimeline(view.routes, view.route);
  drawLegend();
}

// The sheets are markup that was escaped when the page was written.
function drawSheets() {
  const { route, order } = view;
  find("#chosen").hidden = !route;
  find("#chosen").setAttribute("style", route?.style ?? "");
  find("#chosen div").innerHTML = route?.sheet ?? "";
  find("#link").href = fragment(view);
  // A page that is embedded in a notebook has no address of its own.
  find("#link").hidden = location.protocol === "about:";
  if (order) document.querySelectorAll("#chosen .stop")[order.number - 1].classList.add("found");
  const printed = route ? [route] : view.routes;
  find("#sheets").innerHTML = printed.map((one) => one.sheet).join("");
  find("#print").textContent = `Print ${counted(printed.length, "route sheet")}`;
  find("#print").disabled = !printed.length;
}

// On a wide screen the map and the timeline already show what was asked for.
function revealSheet() {
  const isNarrow = matchMedia("(max-width: 900px)").matches;
  const target = isNarrow ? (find("#chosen .found") ?? find("#chosen")) : find(".route.chosen");
  target.scrollIntoView({ block: isNarrow ? "start" : "nearest" });
}

// Choosing the chosen route lets go of it.
function choose(route) {
  go({ day: view.day, route: route === view.route ? null : route });
  const row = document.querySelectorAll("#timeline .route")[view.routes.indexOf(route)];
  row.focus({ preventScroll: true });
  row.scrollIntoView({ block: "nearest" });
}

drawTotals();
drawDays();
drawUnserved();
if (plan.changes) drawChanges(plan.changes);
if (plan.search) drawStatistics(plan.search);
find("#map").hidden = !plan.map;
if (plan.map) watchMap();
watchFinder();
find("#print").addEventListener("click", () => print());
addEventListener("keydown", (event) => event.key === "Escape" && event.target !== find("#finder") && view.route && choose(view.route));
addEventListener("hashchange", showAddress);
addEventListener("resize", draw);
showAddress();
