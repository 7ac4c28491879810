// The turning mesh. Given its figure, it draws there and returns a function that moves it on by some seconds.
const meshViewer = (() => {
  const turned = ([x, y, rest], angle) =>
    [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle), rest];
  const repeated = (points, count) =>
    Array.from({ length: count }, (_, k) => points.map(point => turned(point, 2 * Math.PI * k / count))).flat();
  const circle = ([x, y, r]) => `M${x + r} ${y}A${r} ${r} 0 0 1 ${x - r} ${y}A${r} ${r} 0 0 1 ${x + r} ${y}Z`;

  function outline(points) {
    const arcs = points.map(([x, y, bulge], index) => {
      const [u, v] = points[(index + 1) % points.length];
      if (Math.abs(bulge) < 1e-4) return `L${u} ${v}`;
      const radius = Math.hypot(u - x, v - y) * (1 + bulge * bulge) / (4 * Math.abs(bulge));
      return `A${radius} ${radius} 0 ${+(Math.abs(bulge) > 1)} ${+(bulge > 0)} ${u} ${v}`;
    });
    return points.length ? `M${points[0][0]} ${points[0][1]}${arcs.join("")}Z` : "";
  }

  function wheel(part) {
    const radii = part.tooth.map(([x, y]) => Math.hypot(x, y));
    const most = radii.reduce((a, b) => Math.max(a, b), 0), least = radii.reduce((a, b) => Math.min(a, b), most);
    // A ring without a rim is drawn with some steel round it.
    const rim = part.rim.length || !part.ring || !most ? part.rim : [[0, 0, most + Math.max(most - least, 0.04 * most)]];
    const body = [repeated(part.tooth, part.repeats), ...part.bores ?? []].map(outline).join("") +
      [...part.holes, ...rim].map(circle).join("");
    const pins = repeated(part.pins, part.repeats).map(circle).join("");
    const reach = Math.max(most, ...[...rim, ...part.pins].map(([x, y, r]) => Math.hypot(x, y) + r));
    return { paths: `<path d="${body}"${most ? "" : ' fill="none"'}/><path d="${pins}"/>`, reach };
  }

  function viewer(figure) {
    const mesh = JSON.parse(figure.dataset.mesh);
    const parts = mesh.parts.map(wheel), { placed, pitches } = mesh;
    const slides = ({ slide }) => slide.some(Boolean), toAndFro = placed.some(slides);
    const groups = placed.map(({ part, gauge }) => `<g class="wheel ${gauge ? "gauge" : `wheel-${part % 4 + 1}`}">${parts[part].paths}</g>`);
    const openings = (mesh.openings ?? []).map((points, index) => `<path class="opening-${index}" d="${outline(points)}"/>`);
    figure.innerHTML = `<svg role="img" aria-label="The pair in mesh"><g transform="scale(1 -1)">
      ${openings.join("")}${groups.reverse().join("")}</g></svg>
      <div class="controls"><button></button>
      <label>Turn <input class="turn" type="range" min="0" max="1" step="any" value="0"></label>
      <label>Zoom <input class="zoom" type="range" min="0" max="1" step="any" value="0"></label></div>`;
    const [svg, button, turn, zoom] = ["svg", "button", ".turn", ".zoom"].map(name => figure.querySelector(name));
    const drawn = [...figure.querySelectorAll(".wheel")].reverse();
    // A rack may leave the picture at both ends.
    const reach = one => slides(one) ? 1.5 * Math.hypot(...one.slide) : parts[one.part].reach;
    const left = Math.min(...placed.map(one => one.at[0] - reach(one)));
    const right = Math.max(...placed.map(one => one.at[0] + reach(one)));
    // The contact of a train has a height, and its shafts may stand to one side.
    const heights = placed.flatMap(one => [one.at[1] - reach(one), one.at[1] + reach(one)]);
    const middle = mesh.contact.length > 2 ? (Math.min(...heights) + Math.max(...heights)) / 2 : 0;
    const whole = 1.06 * Math.max(...heights.map(y => Math.abs(y - middle)), (right - left) / 3.4);
    // A pair is wider than it is high, and must fit a narrow screen too.
    const aspect = Math.max(1, 1.06 * (right - left) / (2 * whole));
    let position = 0, pan = [0, 0], playing;

    function draw() {
      const phase = toAndFro ? pitches / 2 * Math.sin(2 * Math.PI * position) : pitches * position;
      placed.forEach(({ at, slide, angle, spin, orbit = 0, about = [0, 0] }, index) => drawn[index].setAttribute("transform",
        `rotate(${orbit * phase} ${about.join(" ")}) translate(${at[0] + slide[0] * phase} ${at[1] + slide[1] * phase})` +
        ` rotate(${angle + (spin - orbit) * phase})`));
      const half = whole * (mesh.contact[1] / 10 / whole) ** zoom.value;
      const x = mesh.contact[0] + ((left + right) / 2 - mesh.contact[0]) * (half / whole) ** 2 + pan[0];
      const near = mesh.contact[2] ?? 0, y = pan[1] - near - (middle - near) * (half / whole) ** 2;
      svg.setAttribute("viewBox", `${x - aspect * half} ${y - half} ${2 * aspect * half} ${2 * half}`);
    }
    function play(on) {
      playing = on;
      button.textContent = on ? "Pause" : "Play";
    }
    button.addEventListener("click", () => play(!playing));
    turn.addEventListener("input", () => { play(false); position = +turn.value; draw(); });
    zoom.addEventListener("input", () => { if (+zoom.value === 0) pan = [0, 0]; draw(); });
    svg.addEventListener("pointermove", event => {
      if (!event.buttons) return;
      const scale = 1 / svg.getScreenCTM().a;
      pan = [pan[0] - event.movementX * scale, pan[1] - event.movementY * scale];
      draw();
    });
    play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    draw();
    return seconds => {
      if (!playing) return;
      turn.value = position = (position + seconds * (toAndFro ? 0.25 : 0.6) / pitches) % 1;
      draw();
    };
  }
  return viewer;
})();
