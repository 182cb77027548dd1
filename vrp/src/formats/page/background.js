// Street tiles behind the map. Those that stay in view are kept, so that they do not flicker.
const tiles = new Map();
const MAX_ZOOM = 19;

// `corner` is the view's top left in degrees of the Mercator square, and `scale` is its pixels to such a degree.
function drawBackground(corner, scale, { width, height }) {
  const zoom = Math.max(0, Math.min(MAX_ZOOM, Math.round(Math.log2((360 * scale) / 256))));
  const [count, size] = [2 ** zoom, (360 * scale) / 2 ** zoom];
  const [left, top] = corner.map((degrees) => (degrees + 180) * scale);
  const inView = (start, length) => ticks(Math.floor(start / size), (start + length) / size, 1);
  const shown = new Set();
  for (const row of size < 64 ? [] : inView(top, height).filter((row) => row >= 0 && row < count)) {
    for (const column of inView(left, width)) {
      const key = `${zoom}/${column}/${row}`;
      if (!tiles.has(key)) {
        const href = plan.tiles.url.replaceAll("{z}", zoom).replaceAll("{x}", ((column % count) + count) % count).replaceAll("{y}", row);
        // A tile that does not load leaves the map plain.
        const tile = svg("image", { href, visibility: "hidden", load: () => tile.removeAttribute("visibility") });
        tiles.set(key, find("#streets").appendChild(tile));
      }
      filled(tiles.get(key), { x: column * size - left, y: row * size - top, width: size + 0.5, height: size + 0.5 }, []);
      shown.add(key);
    }
  }
  for (const [key, tile] of tiles) if (!shown.has(key)) tiles.delete(key) && tile.remove();
}
