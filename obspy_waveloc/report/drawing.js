// The figures, by Plotly. It reads tags in a label, so every user's text goes through `plain`.

const COLOURS = {
  accepted: "#1f77b4", matched: "#2a9d5c", rejected: "#d1372c", unselected: "#c9ced4",
  chosen: "#e58a1f", station: "#444", P: "#1f4e79", S: "#1a9e77", unused: "#aaa", compression: "#7fb2dc",
};
const TITLES = { x: "East (km)", y: "North (km)", depth: "Depth (km)", size: "Magnitude", time: "Time (UTC)" };
const MOST_SHAPES = 1000; // with more events, errors hide each other, and WebGL draws the dots
const WEBGL = Boolean(document.createElement("canvas").getContext("webgl"));

const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const column = (rows, key) => rows.map((row) => row[key]);
const radians = (degrees) => (degrees * Math.PI) / 180;
const axis = (text, more) => ({ title: { text, standoff: 4 }, zeroline: false, showline: true, mirror: true, ...more });
const lines = (points, color, more) => ({
  x: column(points, 0), y: column(points, 1), mode: "lines", line: { color, width: 1 }, hoverinfo: "skip", ...more,
});
const marks = (points, marker, more) => ({
  x: column(points, 0), y: column(points, 1), mode: "markers", marker, hoverinfo: "text", ...more,
});

function plot(node, traces, layout, config) {
  const usual = { margin: { l: 52, r: 8, t: 8, b: 38 }, font: { size: 11 }, showlegend: false, hovermode: "closest" };
  const fixed = { displayModeBar: false, responsive: true, doubleClick: "reset", showTips: false };
  return Plotly.react(node, traces, { ...usual, ...layout }, { ...fixed, ...config });
}

function limits(values) {
  const [low, high] = values.reduce(([a, b], each) => [Math.min(a, each), Math.max(b, each)], [Infinity, -Infinity]);
  const margin = 0.08 * (high - low) || 0.5;
  return low > high ? [-1, 1] : [low - margin, high + margin];
}

// An event's 68 % ellipse on the map, or its bar of depth elsewhere.
function errorOutline(event, [a, b]) {
  if (b === "depth") return event.depthError ? [-1, 1].map((side) => [event[a], event.depth + side * event.depthError]) : [];
  if (b !== "y" || !event.error) return [];
  const turn = radians(event.azimuth ?? 0);
  return Array.from({ length: 37 }, (_, n) => {
    const along = event.error * Math.cos(radians(10 * n)), across = event.minor * Math.sin(radians(10 * n));
    return [
      event.x + along * Math.sin(turn) + across * Math.cos(turn),
      event.y + along * Math.cos(turn) - across * Math.sin(turn),
    ];
  });
}

// The map, a section, or events in time. The view keeps its zoom for as long as `frame` stays.
function drawView(node, [a, b], { shown, selected, stations, frame, errors, drag }) {
  const has = (each) => each[a] != null && each[b] != null, placed = shown.filter(has);
  const kindOf = (event) => (selected && !selected.has(event) ? "unselected" : event.template ? "matched" : event.status);
  const smallest = limits(column(placed, "size").filter((size) => size != null))[0];
  const many = placed.length > MOST_SHAPES, bright = placed.filter((event) => kindOf(event) !== "unselected");
  const type = many && WEBGL ? "scattergl" : "scatter";
  const dots = ["unselected", "rejected", "matched", "accepted"].map((kind) => {
    const events = placed.filter((event) => kindOf(event) === kind);
    const size = events.map((event) => (many ? 2.5 : 6) * (1 + 0.5 * ((event.size ?? smallest) - smallest)));
    return marks(events.map((event) => [event[a], event[b]]), { color: COLOURS[kind], size, opacity: 0.7, line: { width: 0 } }, {
      type, name: kind, selectedpoints: null,
      customdata: column(events, "number"), text: column(events, "name").map(plain),
    });
  });
  const outlines = errors && bright.length <= MOST_SHAPES ? bright.flatMap((e) => [...errorOutline(e, [a, b]), [null, null]]) : [];
  const sites = stations.filter(has);
  const triangles = marks(sites.map((site) => [site[a], site[b]]), { color: COLOURS.station, symbol: "triangle-up", size: 8 }, {
    type, name: "stations", text: column(sites, "name").map(plain), textposition: "top center",
    mode: b === "y" && sites.length <= 40 ? "markers+text" : "markers",
  });
  const framed = frame.places.filter(has), across = column(framed, a), up = limits(column(framed, b));
  const times = () => limits(across.map((time) => Date.parse(`${time}Z`))).map((ms) => new Date(ms).toISOString().slice(0, -1));
  const meta = `${frame.number} ${b}`, { xaxis, yaxis } = node.layout?.meta === meta ? node.layout : {};
  const fitted = [a === "time" ? times() : limits(across), b === "depth" ? up.reverse() : up];
  return plot(node, [lines(outlines, "#0003", { name: "errors" }), ...dots, triangles], {
    meta, dragmode: drag, selections: [],
    xaxis: axis(TITLES[a], { range: xaxis?.range ?? fitted[0], type: a === "time" ? "date" : "linear" }),
    yaxis: axis(TITLES[b], { range: yaxis?.range ?? fitted[1], scaleanchor: a === "time" ? false : "x" }),
  }, { scrollZoom: true, doubleClick: false });
}

// Shapes are drawn apart from the dots, which is quick however many those are.
function markChosen(node, [a, b], event) {
  const line = { color: COLOURS.chosen, width: 2 }, shapes = [];
  if (event && event[a] != null && event[b] != null) {
    const ring = { xsizemode: "pixel", ysizemode: "pixel", x0: -7, x1: 7, y0: -7, y1: 7 };
    const path = errorOutline(event, [a, b]).map(([x, y]) => `${String(x).replace("T", "_")},${y}`).join("L");
    shapes.push({ type: "circle", xanchor: event[a], yanchor: event[b], line, ...ring });
    if (path) shapes.push({ type: "path", path: `M${path}`, line });
  }
  return Plotly.relayout(node, { shapes });
}

function drawAround(node, event) {
  const used = event.arrivals.filter((each) => each.km != null && each.azimuth != null);
  const places = used.map(({ km, azimuth }) => [km * Math.sin(radians(azimuth)), km * Math.cos(radians(azimuth))]);
  plot(node, [
    marks(places, { color: COLOURS.station, symbol: "triangle-up", size: 8 }, { text: column(used, "channel").map(plain) }),
    lines(errorOutline({ ...event, x: 0, y: 0 }, ["x", "y"]), COLOURS.chosen),
    marks([[0, 0]], { color: COLOURS.chosen }),
  ], { xaxis: axis("Stations, east (km)"), yaxis: axis(TITLES.y, { scaleanchor: "x" }) });
}

function drawResiduals(node, event) {
  const color = event.arrivals.map(({ phase }) => COLOURS[phase[0]] ?? COLOURS.unused);
  const text = event.arrivals.map(({ channel, phase }) => plain(`${channel} ${phase}`));
  plot(node, [marks(event.arrivals.map(({ km, residual }) => [km, residual]), { color }, { text })], {
    xaxis: axis("km; P blue, S green", { rangemode: "tozero" }), yaxis: axis("Residual (s)", { zeroline: true }),
  });
}

// The lower hemisphere in equal area, shaded where P leaves as a compression; grey if the mechanism is rejected.
function drawMechanism(node, { tensor: [rr, tt, pp, rt, rp, tp], planes, rays, rejected }) {
  const steps = Array.from({ length: 161 }, (_, n) => n / 80 - 1);
  const z = steps.map((north) => steps.map((east) => {
    const square = east ** 2 + north ** 2, spread = Math.sqrt(2 - square);
    const r = square - 1, t = -north * spread, p = east * spread; // up, south and east
    return square > 1 ? null : +(rr * r * r + tt * t * t + pp * p * p + 2 * (rt * r * t + rp * r * p + tp * t * p) > 0);
  }));
  const colorscale = [[0, "#fff"], [1, rejected ? COLOURS.unselected : COLOURS.compression]];
  const shading = { type: "heatmap", x: steps, y: steps, z, zmin: 0, zmax: 1, colorscale, showscale: false, hoverinfo: "skip" };
  const rim = Array.from({ length: 73 }, (_, n) => [Math.sin(radians(5 * n)), Math.cos(radians(5 * n))]);
  const motions = Object.entries({ up: "#000", down: "#fff" }).map(([name, color]) => {
    const own = rays.filter((ray) => ray[2] === name);
    return marks(own, { color, size: 7, line: { color: "#000", width: 1 } }, { name, text: column(own, 3).map(plain) });
  });
  const caption = [rejected && "Rejected", rays.length && "● up, ○ down"].filter(Boolean).join("; ");
  const bare = { range: [-1.06, 1.06], fixedrange: true, showgrid: false, zeroline: false, showticklabels: false, ticks: "" };
  plot(node, [shading, ...[rim, ...planes].map((points) => lines(points, COLOURS.station)), ...motions], {
    margin: { l: 8, r: 8, t: 8, b: 38 },
    xaxis: { ...bare, title: { text: caption, standoff: 4 } }, yaxis: { ...bare, scaleanchor: "x" },
  });
}

function drawRecords(node, { half_s: half, rows }) {
  const traces = [], layout = { grid: { rows: 1, columns: 2, xgap: 0.05, pattern: "independent" }, annotations: [] };
  ["P", "S"].forEach((phase, side) => {
    const suffix = side ? "2" : "", on = { xaxis: `x${suffix}`, yaxis: `y${suffix}` };
    rows.filter((row) => row[0] === phase).forEach(([, label, shift, bytes], n) => {
      const samples = [...atob(bytes)].map((each) => each.charCodeAt(0) / 127 - 1);
      const points = samples.map((value, k) => [half * ((2 * k) / (samples.length - 1) - 1), 0.45 * value - n]);
      traces.push(lines(points, shift == null ? COLOURS.unused : "#000", on));
      const pick = { color: COLOURS.rejected, symbol: "triangle-up", size: 7 };
      if (shift != null) traces.push(marks([[shift, -n - 0.3]], pick, { text: `${shift} s`, name: "pick", ...on }));
      layout.annotations.push({
        text: plain(label), xref: `${on.xaxis} domain`, yref: on.yaxis, x: 0, y: 0.3 - n,
        showarrow: false, font: { size: 10, color: COLOURS.P },
      });
    });
    layout[`xaxis${suffix}`] = axis(`Seconds after the predicted ${phase}; ▲ pick`, { zeroline: true, showgrid: false });
    layout[`yaxis${suffix}`] = { visible: false };
  });
  plot(node, traces, { ...layout, margin: { l: 8, r: 8, t: 8, b: 38 } });
}

function drawModel(node, { depth, speeds, errors }) {
  const traces = Object.entries(speeds).flatMap(([phase, values]) => {
    const edge = (side) => values.map((speed, n) => [speed * Math.exp(side * (errors[phase]?.[n] ?? 0)), depth[n]]);
    return [
      lines([...edge(-1), ...edge(1).reverse()], "#0000", { fill: "toself", fillcolor: `${COLOURS[phase]}33` }),
      lines(edge(0), COLOURS[phase], { name: phase, hoverinfo: "x+y" }),
    ];
  });
  plot(node, traces, { xaxis: axis("Speed (km/s); P blue, S green"), yaxis: axis(TITLES.depth, { autorange: "reversed" }) });
}

function drawTerms(node, { terms }) {
  const names = [...new Set(column(terms, "station"))];
  const traces = ["P", "S"].map((phase) => {
    const own = terms.filter((term) => term.phase === phase);
    return marks(own.map((term) => [names.indexOf(term.station), term.delay]), { color: COLOURS[phase] }, {
      error_y: { array: column(own, "error"), thickness: 1, width: 0 }, hoverinfo: "y",
    });
  });
  plot(node, traces, {
    xaxis: axis("", { tickvals: [...names.keys()], ticktext: names.map(plain), automargin: true }),
    yaxis: axis("Station term (s)", { zeroline: true }),
  });
}
