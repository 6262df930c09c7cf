/* The local basemap for Leaflet: land, coasts, borders and towns, drawn on canvas with no outside request.
 *
 * ptwcBasemap(map, {url, overview, tiles}) returns a promise that settles once the overview is drawn or lost.
 *   url       the folder of the basemap's files, or any file in it
 *   overview  overview.json, parsed, or its address; by default it is fetched from the folder
 *   tiles     the fine squares, parsed, by name ("-65_15"); by default they are fetched as they come into view
 *
 * Land lies below every other layer. Coasts, borders and names lie just above Leaflet's overlay pane, so
 * that an island can be made out under a filled polygon. Neither takes clicks.
 *
 * ptwcBasemap.project and ptwcBasemap.viewOf serve other canvases that are drawn over it.
 */
(function () {
  "use strict";

  const SQUARE_DEG = 5;
  const FINE_FROM_ZOOM = 7;
  const MARGIN = 0.25; // of the view, drawn beyond each side so that a drag shows no blank
  const CREDIT = "GSHHG, Natural Earth, GeoNames";
  const LIGHT = { sea: "#dce8f0", land: "#f6f4ee", line: "#7d8b96", label: "#33414d" };
  const DARK = { sea: "#101c28", land: "#2a343e", line: "#74838f", label: "#d3dce4" };

  /** Web Mercator, with the world one unit wide. */
  function project([longitude, latitude]) {
    const north = Math.asinh(Math.tan((latitude * Math.PI) / 180));
    return [longitude / 360 + 0.5, 0.5 - north / (2 * Math.PI)];
  }

  function projectLine(positions) {
    const points = positions.map(project);
    return { points, box: L.bounds(points) };
  }

  function linesOf({ type, coordinates }) {
    if (type === "LineString") return [coordinates];
    return type === "MultiPolygon" ? coordinates.flat() : coordinates;
  }

  /** A file's features, projected. Land's edges are its coasts, but for the cuts along the file's frame. */
  function prepare({ bbox: [west, south, east, north], features }) {
    const sheet = { land: [], coasts: [], cuts: [], borders: [], towns: [] };
    sheet.box = L.bounds(project([west, north]), project([east, south]));
    const isCut = ([x, y], [nextX, nextY]) =>
      (x === nextX && (x === west || x === east)) || (y === nextY && (y === south || y === north));

    function addLand(ring) {
      sheet.land.push(projectLine(ring));
      let start = 0;
      for (let end = 1; end <= ring.length; end++) {
        if (end < ring.length && !isCut(ring[end - 1], ring[end])) continue;
        if (end - start > 1) sheet.coasts.push(projectLine(ring.slice(start, end)));
        if (end < ring.length) sheet.cuts.push(projectLine(ring.slice(end - 1, end + 1)));
        start = end;
      }
    }

    for (const { properties, geometry } of features) {
      if (properties.kind === "land") linesOf(geometry).forEach(addLand);
      if (properties.kind === "border") sheet.borders.push(...linesOf(geometry).map(projectLine));
      if (properties.kind === "town") sheet.towns.push({ ...properties, at: project(geometry.coordinates) });
    }
    return sheet;
  }

  /** The part of the world to draw, in Leaflet's pixels. */
  function viewOf(map) {
    const scale = map.options.crs.scale(map.getZoom());
    const { min, max } = map.getPixelBounds();
    const margin = max.subtract(min).multiplyBy(MARGIN).round();
    const from = L.point(min.x - margin.x, Math.max(min.y - margin.y, 0));
    const to = L.point(max.x + margin.x, Math.min(max.y + margin.y, scale));
    return {
      scale,
      left: from.x,
      top: from.y,
      size: to.subtract(from),
      box: L.bounds(from.divideBy(scale), to.divideBy(scale)),
      bounds: L.latLngBounds(map.unproject(from), map.unproject(to)),
      pixel: ([x, y]) => [x * scale - from.x, y * scale - from.y],
    };
  }

  /** A canvas in a pane of its own, as a function that clears it for a view and gives its context. */
  function addCanvas(map, pane, zIndex, attribution) {
    Object.assign(map.createPane(pane).style, { zIndex, pointerEvents: "none" });
    const canvas = document.createElement("canvas");
    canvas.setAttribute("aria-hidden", "true");
    // This overlay takes any element, and moves and scales it with the map between redraws.
    const overlay = L.svgOverlay(canvas, L.latLngBounds([0, 0], [0, 0]), { pane, attribution }).addTo(map);
    return (view) => {
      const density = Math.min(window.devicePixelRatio || 1, 2);
      canvas.width = view.size.x * density;
      canvas.height = view.size.y * density;
      overlay.setBounds(view.bounds);
      const context = canvas.getContext("2d");
      context.scale(density, density);
      context.lineJoin = "round";
      return context;
    };
  }

  function pathOf(lines, view) {
    const path = new Path2D();
    for (const { points, box } of lines) {
      if (!box.intersects(view.box)) continue;
      path.moveTo(...view.pixel(points[0]));
      for (const point of points) path.lineTo(...view.pixel(point));
    }
    return path;
  }

  function drawSheet(sheet, view, below, above, colours) {
    below.fillStyle = below.strokeStyle = colours.land;
    below.fill(pathOf(sheet.land, view));
    below.lineWidth = 2; // hides the hairline between two squares
    below.stroke(pathOf(sheet.cuts, view));
    above.strokeStyle = colours.line;
    above.lineWidth = 0.7;
    above.stroke(pathOf(sheet.coasts, view));
    above.setLineDash([4, 2]);
    above.stroke(pathOf(sheet.borders, view));
    above.setLineDash([]);
  }

  function maskSquares(context, squares, view) {
    const mask = new Path2D();
    mask.rect(0, 0, view.size.x, view.size.y);
    for (const { box } of squares) {
      const [left, top] = view.pixel([box.min.x, box.min.y]);
      const [right, bottom] = view.pixel([box.max.x, box.max.y]);
      mask.rect(left, top, right - left, bottom - top);
    }
    context.save();
    context.clip(mask, "evenodd");
  }

  /** Names the capitals, then the largest towns that have room. */
  function drawTowns(towns, view, zoom, context, colours) {
    const smallest = zoom >= 10 ? 0 : 30000 / 5 ** (zoom - FINE_FROM_ZOOM);
    const shown = towns.filter((town) => (town.capital || town.population >= smallest) && view.box.contains(town.at));
    const taken = [];
    context.font = "11px system-ui, sans-serif";
    context.textBaseline = "middle";
    context.fillStyle = colours.label;
    context.strokeStyle = colours.land;
    context.lineWidth = 2.5;
    for (const town of shown.sort((a, b) => b.capital - a.capital || b.population - a.population)) {
      const [x, y] = view.pixel(town.at);
      const room = L.bounds([x - 14, y - 14], [x + context.measureText(town.name).width + 18, y + 14]);
      if (taken.some((other) => other.intersects(room))) continue;
      taken.push(room);
      context.strokeText(town.name, x + 5, y);
      context.fillText(town.name, x + 5, y);
      context.fillRect(x - 1.5, y - 1.5, 3, 3);
    }
  }

  function coloursOf(element, systemIsDark) {
    const theme = document.documentElement.dataset.theme;
    const defaults = theme === "dark" || (theme !== "light" && systemIsDark) ? DARK : LIGHT;
    const style = getComputedStyle(element);
    const chosen = ([name, colour]) => [name, style.getPropertyValue(`--map-${name}`).trim() || colour];
    return Object.fromEntries(Object.entries(defaults).map(chosen));
  }

  function cornerBox(name) {
    const [west, south] = name.split("_").map(Number);
    return L.bounds(project([west, south]), project([west + SQUARE_DEG, south + SQUARE_DEG]));
  }

  window.ptwcBasemap = function (map, { url, overview, tiles } = {}) {
    const clearBelow = addCanvas(map, "basemap-land", 150, CREDIT);
    const clearAbove = addCanvas(map, "basemap-lines", 410);
    const darkScheme = window.matchMedia("(prefers-color-scheme: dark)");
    const squares = new Map(); // by name
    const asked = new Set();
    let world = null;
    let names = tiles ? Object.keys(tiles) : [];
    let hasView = false;

    /** Fetches a file once. If the link fails, the next move of the map asks again. */
    async function request(address, use) {
      if (asked.has(address)) return;
      asked.add(address);
      const response = await fetch(address).catch(() => null);
      const collection = response && response.ok && (await response.json().catch(() => null));
      if (!collection) return void asked.delete(address);
      use(collection);
      draw();
    }

    const inFolder = (name) => new URL(`${name}.json`, new URL(url, document.baseURI)).href;
    const isFine = () => hasView && map.getZoom() >= FINE_FROM_ZOOM;

    function useOverview(collection) {
      world = prepare(collection);
      if (!tiles && url) names = collection.tiles;
      loadSquares();
    }

    async function loadOverview() {
      if (world) return;
      if (overview && typeof overview === "object") useOverview(overview);
      else if (overview || url) await request(overview || inFolder("overview"), useOverview);
    }

    function loadSquares() {
      if (!isFine()) return;
      const seen = map.getBounds();
      const corners = [seen.getSouthWest(), seen.getNorthEast()];
      const box = L.bounds(corners.map(({ lng, lat }) => project([lng, lat])));
      for (const name of names.filter((each) => !squares.has(each) && cornerBox(each).intersects(box))) {
        const keep = (collection) => squares.set(name, prepare(collection));
        if (tiles) keep(tiles[name]);
        else request(inFolder(name), keep);
      }
    }

    function draw() {
      const colours = coloursOf(map.getContainer(), darkScheme.matches);
      map.getContainer().style.backgroundColor = colours.sea;
      if (!hasView) return;
      const view = viewOf(map);
      const contexts = [clearBelow(view), clearAbove(view)];
      const fine = isFine() ? [...squares.values()].filter(({ box }) => box.intersects(view.box)) : [];
      if (world) {
        contexts.forEach((context) => maskSquares(context, fine, view));
        drawSheet(world, view, ...contexts, colours);
        contexts.forEach((context) => context.restore());
      }
      fine.forEach((square) => drawSheet(square, view, ...contexts, colours));
      drawTowns(fine.flatMap((square) => square.towns), view, map.getZoom(), contexts[1], colours);
    }

    function refresh() {
      const loading = loadOverview();
      loadSquares();
      draw();
      return loading;
    }

    const themeWatcher = new MutationObserver(draw);
    themeWatcher.observe(document.documentElement, { attributeFilter: ["data-theme", "class"] });
    darkScheme.addEventListener("change", draw);
    const loading = refresh();
    map.on("moveend", refresh).whenReady(() => {
      hasView = true;
      refresh();
    });
    map.on("unload", () => {
      hasView = false;
      themeWatcher.disconnect();
      darkScheme.removeEventListener("change", draw);
    });
    return loading;
  };
  Object.assign(ptwcBasemap, { project, viewOf });
})();
