// The rain between stations, as a picture. It is a guide for the eye: the Variability page has the map that follows the storm's motion.
const CELL_PX = 6;
const OPACITY = 0.8;

// The picture fades over the last half of a station's reach.
const FADING_SHARE = 0.5;

// The colour of a rate on the server's scale, as red, green and blue.
export function colourOf(rate, { stops, least, most }) {
  const place = Math.max(0, Math.min(1, Math.log(rate / least) / Math.log(most / least))) * (stops.length - 1);
  const below = Math.min(Math.floor(place), stops.length - 2);
  const channel = (stop, at) => parseInt(stops[stop].slice(at, at + 2), 16);
  return [1, 3, 5].map(at => Math.round(channel(below, at) + (place - below) * (channel(below + 1, at) - channel(below, at))));
}

// Each cell is a mean of the stations within reach, weighted by inverse distance. Places and sizes are in pixels.
export function rainPicture(stations, width, height, reach, scale) {
  const [columns, rows] = [width, height].map(length => Math.ceil(length / CELL_PX));
  const [sums, weights, nearness] = [0, 1, 2].map(() => new Float64Array(columns * rows));
  const within = (centre, count) => [Math.max(0, Math.floor((centre - reach) / CELL_PX)), Math.min(count, Math.ceil((centre + reach) / CELL_PX))];
  for (const { x, y, rainRateMmPerH: rate } of stations.filter(station => station.rainRateMmPerH !== null)) {
    const [[left, right], [top, bottom]] = [within(x, columns), within(y, rows)];
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        const distance = Math.sqrt(((column + 0.5) * CELL_PX - x) ** 2 + ((row + 0.5) * CELL_PX - y) ** 2 + 1);
        const [cell, near] = [row * columns + column, Math.max(0, 1 - distance / reach)];
        const weight = (near / distance) ** 2;
        sums[cell] += weight * rate;
        weights[cell] += weight;
        nearness[cell] = Math.max(nearness[cell], near);
      }
    }
  }

  const pixels = new ImageData(columns, rows);
  weights.forEach((weight, cell) => {
    const rate = weight > 0 ? sums[cell] / weight : 0;
    const opacity = OPACITY * Math.min(1, nearness[cell] / FADING_SHARE) * Math.min(1, rate / scale.least);
    pixels.data.set([...colourOf(rate, scale), 255 * opacity], 4 * cell);
  });
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return { href: canvas.toDataURL(), width: columns * CELL_PX, height: rows * CELL_PX };
}
