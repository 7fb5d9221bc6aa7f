// The table, its filters, and the chosen event.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const PAGE = 100; // rows in the table at a time, which keeps it quick
const MATCHED = data.events.some((event) => event.template);
const COLUMNS = [
  ["name", "Event"], ["status", "Status"], ["time", "Time (UTC)"], ["depth", "Depth km", 2],
  ["size", "Mag.", 1], ["error", "Error km", 2], ["depthError", "In depth", 2],
  ["count", "Picks", 0], ["rms", "RMS s", 3], ["gap", "Gap °", 0],
  ...(MATCHED ? [["correlation", "Corr.", 2]] : []),
];
const ARRIVALS = [
  ["Channel"], ["Phase"], ["km", 2], ["Azimuth", 0], ["Travel s", 3], ["Residual s", 3], ["Weight", 2],
];
const VIEWS = { map: ["x", "y"], east: ["x", "depth"], north: ["y", "depth"] };
const state = { key: "time", sign: 1, shown: [], page: 0, chosen: null, spots: {} };

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children); // a string becomes a text node
  return node;
}

const text = (value, digits) => (value == null ? "" : digits == null ? value : value.toFixed(digits));
const fillList = (id, lines) => byId(id).replaceChildren(...(lines ?? []).map((each) => element("li", each)));

function passes() {
  const [status, kind, least, widest, words] = ["status", "kind", "least", "widest", "words"].map((id) => byId(id).value);
  const found = (event) => [event.name, event.time, event.template, ...event.reasons].join(" ").toLowerCase();
  return (event) =>
    (!status || event.status === status) &&
    (!kind || (kind === "matched") === Boolean(event.template)) &&
    (!least || (event.size ?? -Infinity) >= +least) &&
    (!widest || (event.error ?? Infinity) <= +widest) &&
    (!words || found(event).includes(words.toLowerCase()));
}

// Events that lack the value come last, whichever way the table is sorted.
function order(first, second) {
  const [a, b] = [first[state.key], second[state.key]];
  return (a == null) - (b == null) || state.sign * ((a > b) - (a < b));
}

function filter() {
  state.shown = data.events.filter(passes()).sort(order);
  state.page = 0;
  choose(state.shown[0]);
}

function choose(event) {
  state.chosen = event;
  if (event) state.page = Math.floor(state.shown.indexOf(event) / PAGE);
  showTable();
  showEvent();
  for (const [id, keys] of Object.entries(VIEWS)) {
    state.spots[id] = drawView(byId(id), keys, state.shown, data.stations, event, byId("whole").checked);
  }
}

function showTable() {
  const first = state.page * PAGE, events = state.shown.slice(first, first + PAGE);
  const rows = events.map((event) => {
    const row = element("tr", ...COLUMNS.map(([key, , digits]) => element("td", text(event[key], digits))));
    row.className = event.status + (event.template ? " matched" : "") + (event === state.chosen ? " chosen" : "");
    row.onclick = () => choose(event);
    return row;
  });
  byId("events").tBodies[0].replaceChildren(...rows);
  byId("range").textContent = `${Math.min(first + 1, state.shown.length)} to ${first + events.length} of ${state.shown.length}`;
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE >= state.shown.length;
  COLUMNS.forEach(([key], n) => {
    const direction = state.sign > 0 ? "ascending" : "descending";
    byId("events").tHead.rows[0].cells[n].ariaSort = key === state.key ? direction : null;
  });
}

function showEvent() {
  const event = state.chosen;
  byId("event").hidden = !event;
  if (!event) return;
  const facts = [event.status], arrivals = event.arrivals ?? [];
  const error = (km) => (km == null ? "" : ` ± ${km.toFixed(2)}`);
  if (event.time) facts.push(event.time, `${event.latitude.toFixed(4)}°, ${event.longitude.toFixed(4)}°`);
  if (event.depth != null) facts.push(`depth ${event.depth.toFixed(2)}${error(event.depthError)} km`);
  if (event.size != null) facts.push(`${event.scale} ${event.size.toFixed(2)}`);
  if (event.template) facts.push(`matched by ${event.template} at ${event.correlation.toFixed(2)}`);
  byId("name").textContent = event.name;
  byId("facts").textContent = facts.join(" · ");
  fillList("reasons", event.reasons);
  fillList("notes", event.notes);
  const rows = arrivals.map((row) => element("tr", ...row.map((value, n) => element("td", text(value, ARRIVALS[n][1])))));
  byId("arrivals").tBodies[0].replaceChildren(...rows);
  const timed = arrivals.length ? event : null;
  const figures = [
    ["around", drawAround, timed], ["residuals", drawResiduals, timed],
    ["mechanism", drawMechanism, event.tensor], ["records", drawRecords, event.wiggles],
  ];
  byId("arrivals").hidden = !timed;
  byId("figures").style.display = timed || event.tensor ? "" : "none";
  for (const [id, , content] of figures) byId(id).hidden = !content;
  for (const [id, draw, content] of figures) if (content) draw(byId(id), content);
}

function start() {
  byId("headline").textContent = data.summary[0] ?? `${data.events.length} events`;
  fillList("summary", data.summary.slice(1));
  const centre = data.centre.map((degrees) => `${degrees.toFixed(4)}°`).join(", ");
  byId("legend").textContent =
    `Blue: accepted. ${MATCHED ? "Green: matched by a template. " : ""}Red: rejected. Distances count from ${centre}. ` +
    "Click an event or a heading; ↑ and ↓ step through the table.";
  if (!MATCHED) byId("kind").parentElement.style.display = "none";
  for (const status of new Set(data.events.map((event) => event.status))) {
    byId("status").append(element("option", status));
  }
  for (const [key, label] of COLUMNS) {
    const button = element("button", label);
    button.onclick = () => {
      Object.assign(state, { key, sign: key === state.key ? -state.sign : 1 });
      filter();
    };
    byId("events").tHead.rows[0].append(element("th", button));
  }
  byId("arrivals").tHead.rows[0].append(...ARRIVALS.map(([label]) => element("th", label)));
  for (const id of Object.keys(VIEWS)) {
    byId(id).onclick = ({ offsetX, offsetY }) => {
      const away = (spot) => Math.hypot(spot.x - offsetX, spot.y - offsetY);
      const [nearest] = state.spots[id].filter((spot) => away(spot) < 15).sort((a, b) => away(a) - away(b));
      if (nearest) choose(nearest.event);
    };
  }
  byId("filters").oninput = ({ target }) => (target.id === "whole" ? choose(state.chosen) : filter());
  byId("filters").onsubmit = (submit) => submit.preventDefault();
  byId("previous").onclick = () => choose(state.shown[(state.page - 1) * PAGE]);
  byId("next").onclick = () => choose(state.shown[(state.page + 1) * PAGE]);
  document.onkeydown = (press) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[press.key];
    const event = step && state.shown[state.shown.indexOf(state.chosen) + step];
    if (!event || press.target.closest("form")) return;
    press.preventDefault();
    choose(event);
  };
  window.onresize = () => choose(state.chosen);
  filter();
}

start();
