// The totals, and which day and route are chosen.
const view = { day: null, routes: [], route: null };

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
  const reasons = plan.unserved.map((one) => [[one.customer, details(one)], one.reason.replaceAll("_", " "), one.message]);
  const heading = html("h2", {}, `Unserved: ${counted(reasons.length, "customer")}`);
  refill(find("#unserved"), heading, html("div", {}, table(["Customer", "Reason", "Why"], reasons))).hidden = !reasons.length;
}

// `null` stands for all days.
function showDay(day) {
  view.day = day;
  view.routes = plan.routes.filter((route) => day === null || route.day === day);
  const busy = new Set(plan.routes.map((route) => route.day));
  const button = (one) => {
    const attributes = { type: "button", class: one && !busy.has(one) ? "idle" : "", "aria-pressed": one === day, title: one ?? "" };
    const click = () => (showDay(one), find("#days [aria-pressed=true]").focus());
    return html("button", { ...attributes, click }, one ? dayName(one) : "All days");
  };
  refill(find("#days"), plan.days?.length > 1 && [null, ...plan.days].map(button));
  if (plan.map) fitMap(view.routes);
  choose(null);
}

// Choosing the chosen route lets go of it.
function choose(route) {
  view.route = map.chosen = route === view.route ? null : route;
  if (plan.map) drawMap();
  drawTimeline(view.routes, view.route);
  const row = find(".route.chosen");
  row?.focus({ preventScroll: true });
  row?.scrollIntoView({ block: "nearest" });
  refill(find("#chosen"), view.route && sheet(view.route)).hidden = !view.route;
  find("#chosen").setAttribute("style", view.route?.style ?? "");
  const printed = view.route ? [view.route] : view.routes;
  refill(find("#sheets"), printed.map(sheet));
  find("#print").textContent = `Print ${counted(printed.length, "route sheet")}`;
}

drawTotals();
find("#map").hidden = !plan.map;
if (plan.map) watchMap();
if (plan.search) drawSearch(plan.search);
find("#print").addEventListener("click", () => print());
addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
showDay(null);
