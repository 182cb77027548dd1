// How the search went: the best cost over time, and what each operator did.
function costChart(history) {
  // Plans that leave required customers out are cheap, and not comparable.
  const complete = history.filter((point) => point.complete);
  const points = complete.length ? complete : history;
  const costs = points.map((point) => point.cost);
  const [low, end] = [least(costs), Math.max(points.at(-1).seconds, 0.001)];
  const range = Math.max(most(costs) - low, 0.01 * low, 0.001);
  const x = (seconds) => 64 + (480 * seconds) / end;
  const y = (cost) => 190 - (180 * (cost - low)) / range;
  const steps = points.map((point, index) => (index ? `H${x(point.seconds)}V` : `M${x(point.seconds)} `) + y(point.cost));
  return svg(
    "svg",
    { viewBox: "0 0 570 220", role: "img", "aria-label": "The best cost over time" },
    ticks(low, low + range, roundStep(range / 5)).map((cost) => [
      svg("line", { x1: 64, x2: 544, y1: y(cost), y2: y(cost) }),
      svg("text", { x: 58, y: y(cost) + 4, "text-anchor": "end" }, number(cost, 3)),
    ]),
    ticks(0, end, roundStep(end / 6)).map((time) => svg("text", { x: x(time), y: 212, "text-anchor": "middle" }, `${number(time, 4)} s`)),
    svg("path", { d: `${steps.join("")}H544` }),
  );
}

function drawStatistics({ history, steps }) {
  const counts = (one) => [one.calls, one.changes, one.acceptances, one.new_bests, one.gain].map((count) => number(count));
  const label = (one) => one.label.split(/(?<=[. ])/).map((part) => [part, html("wbr", {})]).flat();
  const rows = steps.map((one) => [label(one), ...counts(one), number(one.seconds, 2)]);
  refill(
    find("#search"),
    html("summary", {}, "How the solver got there", plan.run && `: ${counted(plan.run.iterations, "iteration")}, seed ${plan.run.seed}`),
    html(
      "div",
      { class: "halves" },
      history.length > 0 && costChart(history),
      html("div", {}, table(["Operator", "Calls", "Changes", "Accepted", "New bests", "Gain", "Seconds"], rows)),
    ),
  ).hidden = false;
}
