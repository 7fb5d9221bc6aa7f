"use strict";
// The figures, on canvases. Text is only ever drawn or set as textContent, never parsed.

const COLOURS = {
  accepted: "#1f77b4", matched: "#2a9d5c", rejected: "#d1372c", chosen: "#e58a1f", station: "#444",
  P: "#1f4e79", S: "#1a9e77", unused: "#aaa",
};

function surface(canvas) {
  const ratio = devicePixelRatio, width = canvas.clientWidth, height = canvas.clientHeight;
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.font = "11px system-ui, sans-serif";
  return { pen, width, height };
}

function limits(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) return [-1, 1];
  const margin = 0.08 * (high - low) || 0.5;
  return [low - margin, high + margin];
}

function ticks([low, high], count) {
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough), values = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) values.push(+(n * step).toPrecision(12));
  return values;
}

// Draws a frame with ticks, and gives the functions from values to pixels.
function axes(canvas, xs, ys, labels, { equal = false, down = false } = {}) {
  const { pen, width, height } = surface(canvas);
  const left = 52, top = 6, wide = width - left - 8, tall = height - top - 34;
  if (equal) {
    const scale = Math.max((xs[1] - xs[0]) / wide, (ys[1] - ys[0]) / tall);
    const around = ([low, high], size) => [-1, 1].map((side) => (low + high + side * scale * size) / 2);
    [xs, ys] = [around(xs, wide), around(ys, tall)];
  }
  const x = (value) => left + (wide * (value - xs[0])) / (xs[1] - xs[0]);
  const y = (value) => top + (tall * (down ? value - ys[0] : ys[1] - value)) / (ys[1] - ys[0]);
  const [across, up] = [ticks(xs, Math.max(wide / 70, 2)), ticks(ys, Math.max(tall / 40, 2))];
  for (const value of across) line(pen, [[x(value), top], [x(value), top + tall]], "#eee");
  for (const value of up) line(pen, [[left, y(value)], [left + wide, y(value)]], "#eee");
  for (const value of across) write(pen, value, x(value), top + tall + 13, "center");
  for (const value of up) write(pen, value, left - 4, y(value) + 4, "right");
  write(pen, labels[0], left + wide / 2, height - 6, "center");
  pen.rotate(-Math.PI / 2);
  write(pen, labels[1], -top - tall / 2, 12, "center");
  pen.rotate(Math.PI / 2);
  pen.strokeStyle = "#888";
  pen.beginPath();
  pen.rect(left, top, wide, tall);
  pen.stroke();
  pen.clip();
  return { pen, x, y };
}

function write(pen, text, x, y, align = "left", colour = "#1c2127") {
  Object.assign(pen, { textAlign: align, fillStyle: colour });
  pen.fillText(text, x, y);
}

function line(pen, points, colour) {
  pen.strokeStyle = colour;
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

function dot(pen, x, y, radius, colour) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function triangle(pen, x, y, colour) {
  line(pen, [[x, y - 4], [x + 4, y + 3], [x - 4, y + 3], [x, y - 4]], colour);
  pen.fillStyle = colour;
  pen.fill();
}

function errorEllipse({ pen, x, y }, event, east, north) {
  if (!event.error) return;
  const pixels = x(1) - x(0), turn = ((event.azimuth ?? 0) * Math.PI) / 180;
  pen.strokeStyle = COLOURS.chosen;
  pen.beginPath();
  pen.ellipse(x(east), y(north), event.minor * pixels, event.error * pixels, turn, 0, 2 * Math.PI);
  pen.stroke();
}

// Draws a map or a section, and gives where each event was put.
function drawView(canvas, [a, b], events, stations, chosen, whole) {
  const names = { x: "East (km)", y: "North (km)", depth: "Depth (km)" }, isMap = b === "y";
  const placed = events.filter((event) => event[a] != null && event[b] != null);
  const trusted = placed.filter((event) => event.status === "accepted" || event === chosen);
  const framing = [...(trusted.length ? trusted : placed), ...(whole ? stations : [])];
  const [xs, ys] = [a, b].map((key) => limits(framing.map((each) => each[key])));
  const view = axes(canvas, xs, ys, [names[a], names[b]], { equal: isMap, down: !isMap });
  const { pen, x, y } = view, smallest = limits(placed.map((e) => e.size).filter((e) => e != null))[0];
  for (const station of stations) {
    triangle(pen, x(station[a]), y(station[b]), COLOURS.station);
    if (isMap && stations.length <= 40) write(pen, station.name, x(station[a]) + 5, y(station[b]) - 4);
  }
  const spots = placed.map((event) => ({ event, x: x(event[a]), y: y(event[b]) }));
  const base = placed.length > 500 ? 1.2 : 2.5;
  const radius = (event) => base * (1 + 0.6 * ((event.size ?? smallest) - smallest));
  pen.globalAlpha = 0.6;
  for (const spot of spots) dot(pen, spot.x, spot.y, radius(spot.event), COLOURS[spot.event.template ? "matched" : spot.event.status]);
  pen.globalAlpha = 1;
  for (const spot of spots.filter((each) => each.event === chosen)) {
    const ends = [-1, 1].map((side) => [spot.x, y(chosen.depth + side * (chosen.depthError ?? 0))]);
    if (isMap) errorEllipse(view, chosen, chosen.x, chosen.y);
    else line(pen, ends, COLOURS.chosen);
    dot(pen, spot.x, spot.y, radius(chosen) + 2, COLOURS.chosen);
  }
  return spots;
}

function drawAround(canvas, event) {
  const places = event.arrivals
    .filter(([, , km, azimuth]) => km != null && azimuth != null)
    .map(([, , km, azimuth]) => [Math.sin, Math.cos].map((f) => km * f((azimuth * Math.PI) / 180)));
  const [xs, ys] = [0, 1].map((n) => limits([0, ...places.map((place) => place[n])]));
  const view = axes(canvas, xs, ys, ["Stations used, east (km)", "North (km)"], { equal: true });
  for (const [east, north] of places) triangle(view.pen, view.x(east), view.y(north), COLOURS.station);
  errorEllipse(view, event, 0, 0);
  dot(view.pen, view.x(0), view.y(0), 3, COLOURS.chosen);
}

function drawResiduals(canvas, event) {
  const rows = event.arrivals.filter((row) => row[2] != null && row[5] != null);
  const xs = limits([0, ...rows.map((row) => row[2])]), ys = limits(rows.flatMap((row) => [row[5], -row[5]]));
  const { pen, x, y } = axes(canvas, xs, ys, ["Distance (km); P blue, S green", "Residual (s)"]);
  for (const row of rows) dot(pen, x(row[2]), y(row[5]), 3, COLOURS[row[1][0]] ?? COLOURS.unused);
}

// The lower hemisphere in equal area, dark where P leaves as a compression.
function drawMechanism(canvas, [rr, tt, pp, rt, rp, tp]) {
  const { pen, width, height } = surface(canvas), radius = Math.floor(Math.min(width, height) / 2.2);
  for (let i = -radius; i <= radius; i++) {
    for (let j = -radius; j <= radius; j++) {
      const square = (i * i + j * j) / radius ** 2, spread = Math.sqrt(2 - square) / radius;
      if (square > 1) continue;
      const r = square - 1, t = j * spread, p = i * spread; // up, south and east
      const push = rr * r * r + tt * t * t + pp * p * p + 2 * (rt * r * t + rp * r * p + tp * t * p);
      pen.fillStyle = push > 0 ? COLOURS.P : "#e8edf2";
      pen.fillRect(Math.round(width / 2) + i, Math.round(height / 2) + j, 1, 1);
    }
  }
}

function drawRecords(canvas, { half_s: half, rows }) {
  const { pen, width, height } = surface(canvas), phases = [...new Set(rows.map((row) => row[0]))];
  phases.forEach((phase, column) => {
    const own = rows.filter((row) => row[0] === phase), step = (height - 36) / own.length;
    const left = (column * width) / phases.length + 4, wide = width / phases.length - 12;
    const x = (seconds) => left + (wide * (seconds + half)) / (2 * half);
    line(pen, [[x(0), 0], [x(0), height - 34]], COLOURS.rejected);
    own.forEach(([, label, shift, bytes], n) => {
      const samples = [...atob(bytes)].map((each) => each.charCodeAt(0) / 127 - 1), level = (n + 0.55) * step;
      const points = samples.map((value, k) => [left + (wide * k) / (samples.length - 1), level - 0.45 * step * value]);
      pen.lineWidth = 0.7;
      line(pen, points, shift == null ? COLOURS.unused : "#000");
      if (shift != null) triangle(pen, x(shift), level + 0.35 * step, COLOURS.S);
      write(pen, label, left, level - 0.18 * step, "left", COLOURS.P);
    });
    for (const seconds of ticks([-half, half], 5)) write(pen, seconds, x(seconds), height - 20, "center");
    write(pen, `Seconds after the predicted ${phase}; ▲ measured`, x(0), height - 5, "center");
  });
}
