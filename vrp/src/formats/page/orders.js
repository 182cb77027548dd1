// The orders by their ids: finding one, and the lists of those that are unserved or have changed.
const orders = new Map([...plan.others, ...plan.unserved].map((order) => [order.customer, order]));
for (const route of plan.routes) {
  route.stops.forEach((stop, index) => orders.set(stop.customer, Object.assign(stop, { route, number: index + 1 })));
}
for (const { customer } of plan.changes ?? []) if (!orders.has(customer)) orders.set(customer, { customer, data: [], isGone: true });
const MAX_FOUND = 50;

// What the problem says about an order besides its name and address.
const details = (order) =>
  order.data?.length > 0 && html("p", { class: "data" }, order.data.map(([key, text]) => [html("span", {}, html("small", {}, key), " ", text), " "]));
const who = (order) => [html("b", {}, unbroken(order.customer)), order.name && ` ${order.name}`, order.address && html("p", { class: "address" }, order.address)];
const place = ({ day, vehicle, number }) =>
  [day && dayName(day), vehicle, number && `stop ${number}`].filter(Boolean).flatMap((part, index) => [index > 0 && " · ", unbroken(part)]);

// Where an order is now. If that is on a route, it is a link.
function whereabouts(order) {
  const { route, number, done, message } = order;
  if (route) {
    const link = linkTo({ route }, () => (go({ day: route.day ?? ALL_DAYS, route, order }), revealSheet()));
    return html("a", link, place({ day: route.day, vehicle: route.vehicle, number }), " · ", html("time", {}, clock(order.start)));
  }
  if (message) return html("span", { class: "bad" }, `Unserved: ${message}`);
  if (done) return ["Completed ", ...place(done)];
  return order.isGone ? "No longer among the orders" : "Not due on the days of this plan";
}

// Case, accents and punctuation do not count, so "muller str" finds "Müller-Straße".
const PLAIN = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i" };
const folded = (text = "") =>
  text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replace(/[ßæœøłđı]/g, (letter) => PLAIN[letter]).replace(/[^\p{L}\p{N}]+/gu, " ").trim();

function matches(query) {
  const words = folded(query).split(" ").filter(Boolean);
  const found = [[], [], []];
  for (const order of orders.values()) {
    order.id ??= folded(order.customer);
    // Without its spaces, so that a phone number is found however it is grouped.
    order.text ??= [order.customer, order.name, order.address, ...order.data.map((entry) => entry[1])].map((text) => folded(text).replaceAll(" ", "")).join(" ");
    const isMatch = words.length ? words.every((word) => order.text.includes(word)) : order.customer.includes(query);
    // The very id comes first, and then those that have the words in one piece. Among equals, the open orders do.
    if (isMatch) found[order.id === words.join(" ") ? 0 : order.text.includes(words.join("")) ? 1 : 2].push(order);
  }
  const isOpen = (order) => Number(Boolean(order.route ?? order.message));
  return found.flatMap((equals) => equals.sort((a, b) => isOpen(b) - isOpen(a)));
}

function drawFound() {
  const query = find("#finder").value.trim();
  const found = query ? matches(query) : [];
  const rows = found.slice(0, MAX_FOUND).map((order) => [[...who(order), details(order)], whereabouts(order)]);
  const more = found.length > MAX_FOUND ? `, of which these are the first ${MAX_FOUND}` : "";
  const heading = html("h2", { role: "status" }, found.length ? `Found ${counted(found.length, "order")}${more}` : "No order found");
  refill(find("#found"), heading, rows.length > 0 && html("div", { class: "list" }, table(["Order", "Where"], rows))).hidden = !query;
}

function watchFinder() {
  find("#finder").addEventListener("input", drawFound);
  find("#finder").addEventListener("keydown", (event) => event.key === "Enter" && find("#found tbody tr:first-child a")?.click());
}

function drawUnserved() {
  const rows = plan.unserved.map((one) => [[...who(one), details(one)], one.reason.replaceAll("_", " "), one.message]);
  const heading = html("h2", {}, `Unserved: ${counted(rows.length, "customer")}`);
  refill(find("#unserved"), heading, html("div", { class: "list" }, table(["Order", "Reason", "Why"], rows))).hidden = !rows.length;
}

function drawChanges(changes) {
  const counts = new Map();
  const rows = changes.map(({ kind, customer, from }) => {
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    const order = orders.get(customer);
    const now = kind === "overdue" ? "Its last day or its appointment has passed" : whereabouts(order);
    return [who(order), html("span", { class: ["failed", "dropped", "overdue"].includes(kind) ? "bad" : "" }, kind), from ? place(from) : "On no route", now];
  });
  const summary = [...counts].map(([kind, count]) => `${number(count)} ${kind}`).join(", ") || "none";
  const list = rows.length > 0 && html("div", { class: "list" }, table(["Order", "Change", "Was", "Now"], rows));
  refill(find("#changes"), html("h2", {}, `Changes since the initial plan: ${summary}`), list).hidden = false;
}
