// What the page shows is in its address, as `#day=2027-03-01&route=van`, so each day and route has a link.
const ALL_DAYS = "all";
const firstDay = plan.routes.map((route) => route.day).sort()[0] ?? plan.days?.[0] ?? ALL_DAYS;

function fragment({ day, route }) {
  const keys = new URLSearchParams();
  if (plan.days) keys.set("day", route ? route.day : day);
  if (route) keys.set("route", route.vehicle);
  return `#${keys}`;
}

// The attributes of a link. A plain click runs `act`, and the browser keeps its other ways to open or copy a link.
function linkTo(target, act = () => go(target)) {
  const click = (event) => event.ctrlKey || event.metaKey || event.shiftKey || (event.preventDefault(), act());
  return { href: fragment(target), click };
}

function go(target) {
  show(target);
  try {
    if (location.hash !== fragment(target)) history.pushState(null, "", fragment(target));
  } catch {
    // A page that is embedded in another may have no address of its own.
  }
}

// A link may come from an earlier plan, whose day or route this one does not have.
function showAddress() {
  const keys = new URLSearchParams(location.hash.slice(1));
  const [asked, vehicle] = [keys.get("day"), keys.get("route")];
  const day = asked === ALL_DAYS || plan.days?.includes(asked) ? asked : firstDay;
  const route = plan.routes.find((one) => one.vehicle === vehicle && (one.day ?? ALL_DAYS) === (asked ?? day));
  show({ day, route });
  const isLost = vehicle === null ? asked !== null && asked !== day : !route;
  const lost = `This plan has no ${vehicle === null ? "routes" : `route for ${vehicle}`}${asked ? ` on ${asked}` : ""}.`;
  refill(find("#notice"), lost).hidden = !isLost;
  if (route) revealSheet();
}
