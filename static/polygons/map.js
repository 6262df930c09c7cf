// The map of a set. All of a layer's polygons and points go on one canvas, so 100,000 cost one redraw.
//
// An outline is parts of rings of [longitude, latitude], with no closing vertex. A point is one such pair.
window.ptwcSets = {};
(() => {
  "use strict";
  const { project, viewOf } = ptwcBasemap;
  const REGION = [[4, -98], [33, -50]];
  const REACH_PX = 12;

  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--set-${name}`);
  const isPoint = (shape) => typeof shape[0] === "number";
  const latLng = ([longitude, latitude]) => L.latLng(latitude, longitude);

  const projections = new WeakMap();
  function projected(shape) {
    if (!projections.has(shape)) {
      const rings = shape.flat().map((ring) => ring.map(project));
      projections.set(shape, { rings, box: L.bounds(rings.flat()) });
    }
    return projections.get(shape);
  }

  function ringHolds(ring, [x, y]) {
    let inside = false;
    for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
      const [ax, ay] = ring[i], [bx, by] = ring[j];
      if (ay > y !== by > y && x < ((bx - ax) * (y - ay)) / (by - ay) + ax) inside = !inside;
    }
    return inside;
  }

  function boundsOf(shapes) {
    const bounds = L.latLngBounds([]);
    for (const shape of shapes) for (const vertex of isPoint(shape) ? [shape] : shape.flat(2)) bounds.extend(latLng(vertex));
    return bounds;
  }

  /** The server's columns as one object for each feature. */
  function rowsOf(columns) {
    const keys = Object.keys(columns);
    return columns.id.map((_, index) => {
      const row = {};
      for (const key of keys) row[key] = columns[key][index];
      return row;
    });
  }

  function drawOutlines(context, outlines, view, fill) {
    for (const outline of outlines) {
      const { rings, box } = projected(outline);
      if (!box.intersects(view.box)) continue;
      context.beginPath();
      for (const ring of rings) {
        ring.forEach(([x, y], index) => context[index ? "lineTo" : "moveTo"](x * view.scale - view.left, y * view.scale - view.top));
        context.closePath();
      }
      context.globalAlpha = fill;
      context.fill("evenodd");
      context.globalAlpha = 1;
      context.stroke();
    }
  }

  /** Points that would cover each other are drawn once. */
  function drawPoints(context, xy, view, radius) {
    const cell = Math.max(1, radius / 2), columns = Math.ceil(view.size.x / cell);
    const taken = new Uint8Array(columns * Math.ceil(view.size.y / cell));
    for (let index = 0; index < xy.length; index += 2) {
      const x = xy[index] * view.scale - view.left, y = xy[index + 1] * view.scale - view.top;
      if (!(x >= 0 && y >= 0 && x < view.size.x && y < view.size.y)) continue;
      const place = Math.floor(y / cell) * columns + Math.floor(x / cell);
      if (taken[place]) continue;
      taken[place] = 1;
      if (radius < 2.5) context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      else {
        context.beginPath();
        context.arc(x, y, radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  function createMap() {
    const options = JSON.parse(document.getElementById("map-options").textContent);
    const element = document.getElementById("map");
    const map = L.map(element, { minZoom: 3, maxZoom: 17, zoomSnap: 0.5, maxBounds: [[-75, -200], [75, 200]] });
    map.fitBounds(REGION, { animate: false }).attributionControl.setPrefix(false);
    ptwcBasemap(map, { url: options.basemapUrl });
    if (options.tiles) L.tileLayer(options.tiles).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    Object.assign(map.createPane("sets").style, { zIndex: 420, pointerEvents: "none" });
    Object.assign(map.createPane("chosen").style, { zIndex: 430 });
    const canvas = document.createElement("canvas");
    const overlay = L.svgOverlay(canvas, REGION, { pane: "sets" }).addTo(map);
    const empty = { outlines: [], xy: [] };
    const layers = { beneath: empty, own: empty, marks: [] };
    let features = [], hidden = null, waiting = false;

    function layerOf(shapes, name) {
      const points = shapes.filter(isPoint), xy = new Float64Array(2 * points.length);
      points.forEach((point, index) => xy.set(project(point), 2 * index));
      return { name, xy, outlines: shapes.filter((shape) => !isPoint(shape)) };
    }

    function draw() {
      waiting = false;
      const view = viewOf(map), density = Math.min(devicePixelRatio || 1, 2), zoom = map.getZoom();
      canvas.width = view.size.x * density;
      canvas.height = view.size.y * density;
      overlay.setBounds(view.bounds);
      const context = canvas.getContext("2d");
      context.scale(density, density);
      context.lineJoin = "round";
      for (const { name, outlines, xy } of [layers.beneath, layers.own, ...layers.marks]) {
        const quiet = name === "beneath" || name === "before" || (name === "own" && layers.marks.length);
        const isMark = !quiet && name !== "own";
        context.fillStyle = context.strokeStyle = colour(name);
        context.lineWidth = isMark ? 2.2 : quiet && name !== "before" ? 0.7 : 1.4;
        context.setLineDash(name === "before" || name === "removed" ? [6, 4] : []);
        drawOutlines(context, outlines.filter((outline) => outline !== hidden), view, isMark ? 0.28 : quiet ? 0.04 : 0.12);
        const radius = xy.length < 1000 ? 4.5 : Math.min(Math.max((zoom - 4) / 1.8, 0.8), 4);
        drawPoints(context, xy, view, isMark ? radius + 1.5 : quiet ? radius * 0.6 : radius);
      }
    }

    function redraw() {
      if (!waiting) requestAnimationFrame(draw);
      waiting = true;
    }

    /** The nearest point within reach of a click, or the smallest polygon under it. */
    function featureAt({ lng, lat }) {
      const [x, y] = project([lng, lat]), { xy } = layers.own;
      let best = null, least = xy.length ? (REACH_PX / map.options.crs.scale(map.getZoom())) ** 2 : Infinity;
      features.forEach((feature, index) => {
        let measure = Infinity;
        if (xy.length) measure = (xy[2 * index] - x) ** 2 + (xy[2 * index + 1] - y) ** 2;
        else {
          const { rings, box } = projected(feature.shape);
          if (box.contains([x, y]) && rings.filter((ring) => ringHolds(ring, [x, y])).length % 2) measure = box.getSize().x * box.getSize().y;
        }
        if (measure < least) [best, least] = [feature, measure];
      });
      return best;
    }

    const label = L.tooltip({ direction: "top", offset: [0, -8] });
    map.on("mousemove", L.Util.throttle(({ latlng }) => {
      const feature = element.matches(":hover") && !hidden && featureAt(latlng);
      if (!feature?.name) return label.remove();
      label.setLatLng(latlng).setContent(Object.assign(document.createElement("span"), { textContent: feature.name })).addTo(map);
    }, 80));
    map.on("mouseout movestart click", () => label.remove()).on("moveend resize", redraw);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);

    const fit = (bounds) => bounds.isValid() && map.fitBounds(bounds, { padding: [30, 30], maxZoom: 11, animate: false });
    document.addEventListener("click", (event) => {
      const place = event.target.closest("[data-bounds]")?.dataset.bounds.split(",").map(Number);
      if (!place) return;
      fit(L.latLngBounds(latLng(place), latLng(place.slice(2))));
      element.scrollIntoView({ block: "nearest" });
    });

    const changing = (change) => (value) => (change(value), redraw());
    return (element.view = {
      map,
      options,
      featureAt,
      fit: (shapes) => fit(boundsOf(shapes)),
      show: changing((list) => (layers.own = layerOf((features = list).map((feature) => feature.shape), "own"))),
      showBeneath: changing((shapes) => (layers.beneath = layerOf(shapes, "beneath"))),
      hide: changing((shape) => (hidden = shape)),
      /** Points things out: {colour name: {outlines, points}}. */
      mark: changing((marks) => {
        layers.marks = Object.entries(marks).map(([name, { outlines, points }]) => layerOf(outlines.concat(points), name));
      }),
    });
  }

  /** Fetches from our server. A failure throws words that are fit to show, with the `status` if it answered. */
  async function ask(url, body) {
    const response = await fetch(url, body && { method: "POST", body }).catch(() => null);
    if (!response) throw new Error("The server does not answer. Try again.");
    if (response.redirected) throw new Error("You are signed out. Sign in again in another tab, then try again.");
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    throw Object.assign(new Error(error ?? `The server refused it (HTTP ${response.status}).`), { status: response.status });
  }

  const notice = (tone, textContent) => Object.assign(document.createElement("p"), { className: `notice ${tone}`, textContent });

  Object.assign(ptwcSets, { ask, boundsOf, colour, createMap, isPoint, latLng, notice, ringHolds, rowsOf });
})();
