// A Web Mercator map in SVG. It needs no WebGL and no internet: a graticule and a scale bar place the stations, and tiles are optional.
import { colourOf, rainPicture } from "../../rain-field.js";

const TILE = 256;
const EQUATOR_M = 40075017;
const [LEAST_ZOOM, MOST_ZOOM, MOST_TILE_ZOOM] = [1, 20, 18];
const LEGEND_HEIGHT = 58;
const [ALARM, DRY] = ["#d55e00", "#b8c0c8"];
// The widest band of each class in percent, with its colour. The second is the limit of a calibrated verdict.
const BANDS = [[5, "#0072b2"], [10, "#56b4e9"], [Infinity, "#e69f00"]];

// The world is a unit square, from the north-west.
const toX = longitude => longitude / 360 + 0.5;
const toY = latitude => 0.5 - Math.asinh(Math.tan(Math.max(-85, Math.min(85, latitude)) * Math.PI / 180)) / (2 * Math.PI);
const toLatitude = y => Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180 / Math.PI;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
// Halves go up, as they do in the table.
const tenths = value => (value + 1e-9).toFixed(1);
const percent = ({ halfWidth }) => Math.ceil(100 * halfWidth);
const roundDown = value => [5, 2, 1].map(digit => digit * 10 ** Math.floor(Math.log10(value))).find(round => round <= value);

// Strings among the children become text nodes, so a station's name stays text.
function element(name, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([key, value]) => node.setAttribute(key, value));
  node.append(...children);
  return node;
}

function* multiples(step, from, to) {
  for (let index = Math.ceil(from / step); index * step <= to; index++) yield index * step;
}

// The frame is missing where the user has already left the page.
export const create = (frame, ...settings) => new NetworkMap(frame ?? document.createElement("div"), ...settings);

class NetworkMap {
  points = [];
  tiles = new Map();
  view = { x: 0.5, y: 0.5, zoom: LEAST_ZOOM };
  isMoved = false;

  constructor(frame, tileUrl, scale, reachM) {
    Object.assign(this, { frame, tileUrl, scale, reachM });
    new ResizeObserver(() => this.redraw()).observe(frame);
    frame.addEventListener("dragstart", event => event.preventDefault());
    frame.addEventListener("dblclick", event => this.zoom(1, event));
    frame.addEventListener("pointermove", event => {
      if (event.buttons === 1 && !event.target.closest("a")) {
        frame.setPointerCapture(event.pointerId);
        this.pan(-event.movementX, -event.movementY);
      }
    });

    // The wheel scrolls the page until the map has been clicked.
    frame.addEventListener("wheel", event => {
      if (event.ctrlKey || document.activeElement === frame) {
        event.preventDefault();
        this.zoom(-Math.sign(event.deltaY) / 3, event);
      }
    });
    frame.addEventListener("keydown", event => {
      const move = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
      const levels = { "+": 1, "=": 1, "-": -1 }[event.key];
      if ((move || levels) && !event.ctrlKey && !event.metaKey && !event.altKey) {
        event.preventDefault();
        move ? this.pan(...move) : this.zoom(levels);
      }
    });
  }

  get size() { return TILE * 2 ** this.view.zoom; }

  get showsAccuracy() { return this.points.some(point => point.accuracy); }

  get metresPerPixel() { return EQUATOR_M * Math.cos(toLatitude(this.view.y) * Math.PI / 180) / this.size; }

  show(points, ink, paper) {
    // Each goes to the copy of the world that is nearest the first, so a network may straddle the date line.
    const near = x => x - Math.round(x - toX(points[0].longitude));
    Object.assign(this, { ink, paper, points: points.map(point => ({ ...point, x: near(toX(point.longitude)), y: toY(point.latitude) })) });
    this.redraw();
  }

  fit() {
    this.isMoved = false;
    this.redraw();
  }

  pan(right, down) {
    Object.assign(this.view, { x: this.view.x + right / this.size, y: clamp(this.view.y + down / this.size, 0, 1) });
    this.isMoved = true;
    this.redraw();
  }

  // The spot under the pointer stays where it is.
  zoom(levels, pointer) {
    const { left, top } = this.frame.getBoundingClientRect();
    const [right, down] = pointer ? [pointer.clientX - left - this.width / 2, pointer.clientY - top - this.height / 2] : [0, 0];
    this.pan(right, down);
    this.view.zoom = clamp(this.view.zoom + levels, LEAST_ZOOM, MOST_ZOOM);
    this.pan(-right, -down);
  }

  // Without the tiles, which a saved file could not load.
  download() {
    const picture = this.frame.firstChild.cloneNode(true);
    picture.querySelectorAll("image:not(.rain)").forEach(tile => tile.remove());
    return disdronet.download(this.showsAccuracy ? "accuracy.svg" : "rain-now.svg", new Blob([new XMLSerializer().serializeToString(picture)]));
  }

  redraw() {
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame(() => this.draw());
  }

  draw() {
    [this.width, this.height] = [this.frame.clientWidth, this.frame.clientHeight - LEGEND_HEIGHT];
    if (this.points.length === 0 || this.width === 0) return this.frame.replaceChildren();
    if (!this.isMoved) this.view = this.viewOfAll();

    const { width, height } = this;
    [this.left, this.top] = [this.view.x * this.size - width / 2, this.view.y * this.size - height / 2];
    const all = this.points.map(point => ({ ...point, x: point.x * this.size - this.left, y: point.y * this.size - this.top }));
    const rain = this.showsAccuracy ? null : rainPicture(all, width, height, this.reachM / this.metresPerPixel, this.scale);
    const placed = all.filter(({ x, y }) => x > 0 && x < width && y > 0 && y < height).sort((one, other) => one.needsVisit - other.needsVisit);
    const radius = clamp(Math.sqrt(width * height / placed.length) / 5, 3, 7);
    this.frame.replaceChildren(element(
      "svg", { width, height: height + LEGEND_HEIGHT, fill: this.ink, "font-size": 11, "font-family": getComputedStyle(this.frame).fontFamily },
      element("rect", { width, height, fill: this.paper }),
      ...this.tileImages(), rain ? element("image", { ...rain, class: "rain", opacity: this.tileUrl ? 0.6 : 1 }) : "",
      ...this.graticule(), ...this.labels(placed), ...placed.map(point => point.accuracy ? this.accuracyOf(point, radius) : this.station(point, radius)),
      ...this.scaleBar(), this.showsAccuracy ? this.accuracyLegend() : this.legend()));
  }

  viewOfAll() {
    const [[west, east], [north, south]] = ["x", "y"].map(axis => this.points.map(point => point[axis]))
      .map(values => [Math.min(...values), Math.max(...values)]);
    const zoom = Math.log2(Math.min(0.72 * this.width / (east - west), 0.8 * this.height / (south - north)) / TILE);
    return { x: (west + east) / 2, y: (north + south) / 2, zoom: clamp(zoom, LEAST_ZOOM, MOST_TILE_ZOOM - 1) };
  }

  tileImages() {
    if (!this.tileUrl) return [];
    const z = Math.min(Math.round(this.view.zoom), MOST_TILE_ZOOM);
    const [count, side, kept] = [2 ** z, this.size / 2 ** z, this.tiles];
    this.tiles = new Map();
    for (const row of multiples(1, Math.max(0, this.top / side - 1), Math.min(count - 1, (this.top + this.height) / side))) {
      for (const column of multiples(1, this.left / side - 1, (this.left + this.width) / side)) {
        const fields = { z, x: (column % count + count) % count, y: row, s: "a", r: "" };
        const key = `${z}/${column}/${row}`;
        const tile = kept.get(key) ?? element("image", { href: this.tileUrl.replace(/\{(\w)\}/g, (field, name) => fields[name] ?? field), opacity: 0.65 });
        tile.onerror = () => tile.setAttribute("visibility", "hidden");
        Object.entries({ x: column * side - this.left, y: row * side - this.top, width: side, height: side })
          .forEach(([name, value]) => tile.setAttribute(name, value));
        this.tiles.set(key, tile);
      }
    }

    return this.tiles.values();
  }

  graticule() {
    const [west, east] = [this.left, this.left + this.width].map(x => (x / this.size - 0.5) * 360);
    const [north, south] = [this.top, this.top + this.height].map(y => toLatitude(y / this.size));
    const [across, up] = [roundDown((east - west) * 200 / this.width), roundDown((north - south) * 200 / this.height)];
    const degrees = (value, step, signs) => `${Math.abs(value).toFixed(Math.max(0, -Math.floor(Math.log10(step))))}° ${signs[+(value < 0)]}`;
    const line = path => element("path", { d: path, stroke: this.ink, opacity: 0.15 });
    return [
      ...[...multiples(across, west, east)].flatMap(longitude => {
        const x = toX(longitude) * this.size - this.left;
        return [line(`M${x} 0v${this.height}`), this.text(x + 3, 12, degrees(longitude - 360 * Math.round(longitude / 360), across, "EW"), { opacity: 0.75 })];
      }),
      ...[...multiples(up, south, north)].flatMap(latitude => {
        const y = toY(latitude) * this.size - this.top;
        return [line(`M0 ${y}h${this.width}`), y < 30 ? "" : this.text(3, y - 3, degrees(latitude, up, "NS"), { opacity: 0.75 })];
      }),
    ];
  }

  scaleBar() {
    const { metresPerPixel } = this;
    const metres = roundDown(120 * metresPerPixel);
    const [right, bottom] = [this.width - 12, this.height - 10];
    return [
      element("path", { d: `M${right} ${bottom - 5}v5h${-metres / metresPerPixel}v-5`, fill: "none", stroke: this.ink, "stroke-width": 1.5 }),
      this.text(right - 4, bottom - 5, metres < 1000 ? `${metres} m` : `${metres / 1000} km`, { "text-anchor": "end" }),
    ];
  }

  // A name goes below its marker or else above, and is left out where both would cover a marker or another name.
  labels(placed) {
    const taken = placed.map(({ x, y }) => ({ x, y, half: 6 }));
    return placed.length > 150 ? [] : placed.toReversed().flatMap(point => {
      const letters = [...point.name ?? point.id];
      const rate = point.accuracy?.halfWidth ? ` · ±${percent(point.accuracy)}%` : point.rainRateMmPerH === null ? "" : ` · ${tenths(point.rainRateMmPerH)}`;
      const name = (letters.length > 24 ? `${letters.slice(0, 23).join("")}…` : letters.join("")) + rate;
      const half = 3.2 * name.length;
      const label = [16, -17].map(down => ({ x: clamp(point.x, half, this.width - half), y: point.y + down, half }))
        .find(spot => !taken.some(other => Math.abs(other.x - spot.x) < other.half + half && Math.abs(other.y - spot.y) < 13));
      if (!label) return [];
      taken.push(label);
      return [this.text(label.x, label.y + 4, name, { "text-anchor": "middle" })];
    });
  }

  // The table is the way to a station by keyboard, so a marker takes no tab stop.
  station({ id, name, x, y, rainRateMmPerH: rate, needsVisit }, radius) {
    const title = `${name ?? id}: ${rate === null ? "rain unknown" : `${tenths(rate)} mm/h`}${needsVisit ? ", needs a visit" : ""}`;
    const fill = rate === null ? this.paper : rate < this.scale.least / 2 ? DRY : `rgb(${colourOf(rate, this.scale)})`;
    return element("a", { href: `stations/${id}`, tabindex: -1 }, element("title", {}, title), this.marker(x, y, radius, fill, needsVisit));
  }

  marker(x, y, radius, fill, needsVisit) {
    return needsVisit
      ? element("path", { d: `M${x} ${y - 1.5 * radius}l${1.4 * radius} ${2.4 * radius}h${-2.8 * radius}z`, fill, stroke: ALARM, "stroke-width": 2.2 })
      : element("circle", { cx: x, cy: y, r: radius, fill, stroke: this.ink, "stroke-width": 0.8 });
  }

  accuracyOf({ id, name, x, y, accuracy }, radius) {
    const { halfWidth, hasReference, isNextGauge } = accuracy;
    const title = `${name ?? id}: ${halfWidth ? `±${percent(accuracy)}%` : "no sizes"}${isNextGauge ? ", the best place for one more gauge" : ""}`;
    const fill = halfWidth ? BANDS.find(([widest]) => percent(accuracy) <= widest)[1] : this.paper;
    return element(
      "a", { href: `stations/${id}`, tabindex: -1 }, element("title", {}, title),
      isNextGauge ? this.ring(x, y, radius + 4) : "", hasReference ? this.square(x, y, radius, fill) : this.marker(x, y, radius, fill, false));
  }

  square(x, y, half, fill) {
    return element("rect", { x: x - half, y: y - half, width: 2 * half, height: 2 * half, fill, stroke: this.ink, "stroke-width": 0.8 });
  }

  ring(x, y, radius) {
    return element("circle", { class: "next-gauge", cx: x, cy: y, r: radius, fill: "none", stroke: ALARM, "stroke-width": 2.5 });
  }

  accuracyLegend() {
    const classes = [...BANDS.map(([widest, fill]) => [fill, widest < Infinity ? `to ±${widest}%` : "wider"]), [this.paper, "no sizes"]];
    return element(
      "g", { transform: `translate(0 ${this.height})` },
      element("rect", { width: this.width, height: LEGEND_HEIGHT, fill: this.paper, stroke: this.ink, "stroke-opacity": 0.15 }),
      ...classes.flatMap(([fill, words], index) => [this.marker(14 + 76 * index, 17, 5, fill, false), this.text(24 + 76 * index, 21, words)]),
      this.square(14, 41, 5, this.paper), this.text(24, 45, "has a reference"), this.ring(132, 41, 6), this.text(144, 45, "best for one more gauge"));
  }

  legend() {
    const { stops, least, most } = this.scale;
    const [left, length] = [52, Math.min(300, this.width - 72)];
    const powers = [...multiples(1, Math.log10(least), Math.log10(most))];
    const tick = power => this.text(left + length * (power - Math.log10(least)) / Math.log10(most / least), 29, `${10 ** power}`, { "text-anchor": "middle" });
    const entry = (x, fill, text, needsVisit) => [this.marker(x, 46, 5, fill, needsVisit), this.text(x + (needsVisit ? 12 : 9), 50, text)];
    return element(
      "g", { transform: `translate(0 ${this.height})` },
      element("linearGradient", { id: "rain-scale" }, ...stops.map((colour, index) => element("stop", { offset: index / (stops.length - 1), "stop-color": colour }))),
      element("rect", { width: this.width, height: LEGEND_HEIGHT, fill: this.paper, stroke: this.ink, "stroke-opacity": 0.15 }),
      this.text(6, 16, "mm/h"), element("rect", { x: left, y: 7, width: length, height: 10, fill: "url(#rain-scale)" }), ...powers.map(tick),
      ...entry(left + 5, DRY, "dry", false), ...entry(left + 60, this.paper, "unknown", false), ...entry(left + 150, this.paper, "needs a visit", true));
  }

  text(x, y, words, attributes = {}) {
    return element("text", { x, y, stroke: this.paper, "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke", ...attributes }, words);
  }
}
