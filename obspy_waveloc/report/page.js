// The filters, the selection, the tables, and the chosen event.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
data.events.forEach((event, number) => (event.number = number));

const PAGE = 100; // rows in a table at a time, which keeps it quick
const FAMILIES = families();
const anyHas = (key) => data.events.some((event) => event[key] != null);
// A table's columns: the key, the heading and the decimals.
const COLUMNS = {
  events: [
    ["name", "Event"], ["status", "Status"], ["time", "Time (UTC)"], ["depth", "Depth km", 2],
    ["size", "Mag.", 1],
    ...(anyHas("mw") ? [["mw", "Mw", 2]] : []),
    ...(anyHas("plane") ? [["plane", "Strike/dip/rake"]] : []),
    ...(anyHas("kagan") ? [["kagan", "Kagan °", 0]] : []),
    ["error", "Error km", 2], ["depthError", "In depth", 2],
    ["count", "Picks", 0], ["rms", "RMS s", 3], ["gap", "Gap °", 0],
    ...(FAMILIES.length ? [["correlation", "Corr.", 2]] : []),
  ],
  arrivals: [
    ["channel", "Channel"], ["phase", "Phase"], ["km", "km", 2], ["azimuth", "Azimuth °", 0],
    ["travel", "Travel s", 3], ["residual", "Residual s", 3], ["weight", "Weight", 2],
    ["motion", "Motion"],
  ],
  families: [
    ["name", "Template"], ["count", "Matches"], ["first", "First (UTC)"], ["last", "Last"],
    ["correlation", "Median corr.", 2],
  ],
};
// `shown` pass the filters; `listed` are those of them that are selected, in the table's order.
const state = { key: "time", sign: 1, shown: [], selected: null, listed: [], chosen: null, frame: { number: 0 } };

const views = () => Object.entries({ map: ["x", "y"], east: ["x", "depth"], north: ["y", "depth"], times: ["time", byId("up").value] });
const fillList = (id, texts) => byId(id).replaceChildren(...(texts ?? []).map((each) => element("li", each)));

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children); // a string becomes a text node
  return node;
}

function fillTable(id, rows, decorate = () => {}) {
  const text = (value, digits) => (value == null ? "" : digits == null ? value : value.toFixed(digits));
  byId(id).tBodies[0].replaceChildren(...rows.map((row) => {
    const node = element("tr", ...COLUMNS[id].map(([key, , digits]) => element("td", text(row[key], digits))));
    decorate(node, row);
    return node;
  }));
}

function families() {
  const groups = new Map(), byIdentifier = new Map(data.events.map((event) => [event.id, event]));
  for (const event of data.events.filter((each) => each.template)) {
    if (!groups.has(event.template)) groups.set(event.template, []);
    groups.get(event.template).push(event);
  }
  return [...groups].map(([id, matches]) => {
    const template = byIdentifier.get(id), times = column(matches, "time").sort(), count = matches.length;
    const family = {
      name: template?.name ?? id, count, first: times[0], last: times.at(-1),
      correlation: column(matches, "correlation").sort((a, b) => a - b)[count >> 1],
      members: template ? [template, ...matches] : matches,
    };
    for (const event of family.members) event.family = family;
    return family;
  }).sort((a, b) => b.count - a.count);
}

function filter() {
  const ids = ["status", "kind", "resolved", "least", "widest", "words"];
  const [status, kind, resolved, least, widest, words] = ids.map((id) => byId(id).value);
  const found = (event) => [event.name, event.time, event.template, ...event.reasons].join(" ").toLowerCase();
  state.shown = data.events.filter((event) =>
    (!status || event.status === status) &&
    (!kind || (kind === "matched") === Boolean(event.template)) &&
    (!resolved || resolved === (event.mechanism ?? "none")) &&
    (!least || (event.size ?? -Infinity) >= +least) &&
    (!widest || (event.error ?? Infinity) <= +widest) &&
    (!words || found(event).includes(words.toLowerCase())));
  return select(state.selected);
}

// Takes a Set of events, or null for all.
async function select(selected) {
  // Events that lack the value come last, whichever way the table is sorted.
  const order = ({ [state.key]: a }, { [state.key]: b }) => (a == null) - (b == null) || state.sign * ((a > b) - (a < b));
  state.selected = selected;
  state.listed = state.shown.filter((event) => !selected || selected.has(event)).sort(order);
  byId("clear").disabled = !selected;
  state.chosen = state.listed[0];
  await drawViews();
}

// Zooms all views to some events. Rejected ones may lie anywhere, so they count only if alone.
function frame(events, stations = []) {
  const accepted = events.filter((event) => event.status === "accepted");
  state.frame = { number: state.frame.number + 1, places: [...(accepted.length ? accepted : events), ...stations] };
}

async function drawViews() {
  const settings = { ...state, stations: data.stations, errors: byId("errors").checked, drag: byId("drag").value };
  await Promise.all(views().map(([id, keys]) => drawView(byId(id), keys, settings)));
  choose(state.chosen);
}

function choose(event) {
  state.chosen = event;
  state.first = PAGE * Math.floor(Math.max(state.listed.indexOf(event), 0) / PAGE);
  showTable();
  showEvent();
  for (const [id, keys] of views()) markChosen(byId(id), keys, event);
}

function showTable() {
  const { first, listed } = state, events = listed.slice(first, first + PAGE);
  fillTable("events", events, (row, event) => {
    row.className = event.status + (event.template ? " matched" : "") + (event === state.chosen ? " chosen" : "");
    row.onclick = () => choose(event);
  });
  const range = `${Math.min(first + 1, listed.length)} to ${first + events.length} of ${listed.length}`;
  byId("range").textContent = range + (state.selected ? " selected" : "");
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE >= listed.length;
  COLUMNS.events.forEach(([key], n) => {
    const direction = state.sign > 0 ? "ascending" : "descending";
    byId("events").tHead.rows[0].cells[n].ariaSort = key === state.key ? direction : null;
  });
}

function showEvent() {
  byId("event").hidden = !state.chosen;
  if (!state.chosen) return;
  const event = { ...state.chosen, ...JSON.parse(state.chosen.details ?? "{}") }, facts = [event.status];
  const keys = column(COLUMNS.arrivals, 0);
  event.arrivals = (event.arrivals ?? []).map((row) => Object.fromEntries(keys.map((key, n) => [key, row[n]])));
  const error = (value) => (value == null ? "" : ` ± ${value.toFixed(2)}`);
  if (event.time) facts.push(event.time, `${event.latitude.toFixed(4)}°, ${event.longitude.toFixed(4)}°`);
  if (event.depth != null) facts.push(`depth ${event.depth.toFixed(2)}${error(event.depthError)} km`);
  facts.push(...(event.magnitudes ?? []));
  if (event.template) facts.push(`matched by ${event.family.name} at ${event.correlation.toFixed(2)}`);
  byId("name").textContent = event.name;
  byId("facts").textContent = facts.join(" · ");
  byId("family").hidden = !event.family;
  fillList("reasons", event.reasons);
  byId("source").replaceChildren(...(event.source ?? []).flatMap(([label, text]) => [element("dt", label), element("dd", text)]));
  fillList("notes", event.notes);
  fillTable("arrivals", event.arrivals);
  const timed = event.arrivals.length ? event : null;
  const figures = [
    ["records", drawRecords, event.wiggles], ["around", drawAround, timed],
    ["residuals", drawResiduals, timed], ["mechanism", drawMechanism, event.beachball],
  ];
  byId("arrivals").hidden = !timed;
  byId("figures").hidden = !(timed || event.beachball);
  for (const [id, , content] of figures) byId(id).hidden = !content;
  for (const [id, draw, content] of figures) if (content) draw(byId(id), content);
}

function openTab(name) {
  for (const button of byId("tabs").children) {
    button.ariaSelected = button.name === name;
    byId(`${button.name}-tab`).hidden = button.name !== name;
  }
  if (name !== "model") return;
  byId("terms").hidden = !data.model.terms.length;
  drawModel(byId("speeds"), data.model);
  drawTerms(byId("terms"), data.model);
}

function selectFamily(family) {
  openTab("events");
  select(new Set(family.members));
}

function fillPage() {
  byId("headline").textContent = data.summary[0] ?? `${data.events.length} events`;
  byId("centre").textContent = data.centre.map((degrees) => `${degrees.toFixed(4)}°`).join(", ");
  fillList("summary", data.summary.slice(1));
  fillList("unread", data.unread);
  fillList("lessons", data.model?.notes);
  byId("tabs").children.unread.append(` (${data.unread.length})`);
  byId("tabs").children.model.hidden = !data.model;
  byId("tabs").children.families.hidden = byId("kind").parentElement.hidden = !FAMILIES.length;
  byId("status").append(...[...new Set(column(data.events, "status"))].map((each) => element("option", each)));
  byId("resolved").parentElement.hidden = !anyHas("mechanism");
  if (!anyHas("size")) byId("up").value = "depth";
  for (const [id, columns] of Object.entries(COLUMNS)) {
    const headings = columns.map(([, label]) => element("th", id === "events" ? element("button", label) : label));
    byId(id).tHead.rows[0].append(...headings);
  }
  fillTable("families", FAMILIES, (row, family) => (row.onclick = () => selectFamily(family)));
}

function listen() {
  const eventsAt = ({ points }) => points.map((point) => data.events[point.customdata]).filter(Boolean);
  const zoomTo = (...places) => (frame(...places), drawViews());
  for (const [id] of views()) {
    byId(id).on("plotly_click", (click) => eventsAt(click).slice(0, 1).forEach(choose));
    byId(id).on("plotly_selected", (box) => (box?.range || box?.lassoPoints) && select(new Set(eventsAt(box))));
  }
  byId("events").tHead.querySelectorAll("button").forEach((button, n) => (button.onclick = () => {
    const [key] = COLUMNS.events[n];
    Object.assign(state, { key, sign: key === state.key ? -state.sign : 1 });
    select(state.selected);
  }));
  for (const button of byId("tabs").children) button.onclick = () => openTab(button.name);
  for (const form of document.forms) form.onsubmit = (submit) => submit.preventDefault();
  byId("filters").oninput = filter;
  byId("tools").oninput = drawViews;
  byId("fit").onclick = () => zoomTo(state.listed);
  byId("whole").onclick = () => zoomTo(state.shown, data.stations);
  byId("clear").onclick = () => select(null);
  byId("family").onclick = () => selectFamily(state.chosen.family);
  byId("previous").onclick = () => choose(state.listed[state.first - PAGE]);
  byId("next").onclick = () => choose(state.listed[state.first + PAGE]);
  document.onkeydown = (press) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[press.key];
    const event = step && state.listed[state.listed.indexOf(state.chosen) + step];
    if (!event || press.target.closest("input, select")) return;
    press.preventDefault();
    choose(event);
  };
}

fillPage();
openTab("events");
frame(data.events);
filter().then(listen);
