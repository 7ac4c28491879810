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
    const body = outline(repeated(part.tooth, part.repeats)) + [...part.holes, ...rim].map(circle).join("");
    const pins = repeated(part.pins, part.repeats).map(circle).join("");
    const reach = Math.max(most, ...[...rim, ...part.pins].map(([x, y, r]) => Math.hypot(x, y) + r));
    return { paths: `<path d="${body}"${most ? "" : ' fill="none"'}/><path d="${pins}"/>`, reach };
  }

  function viewer(figure) {
    const mesh = JSON.parse(figure.dataset.mesh);
    const [z1, z2] = mesh.teeth, [first, second] = mesh.parts.map(wheel), rack = mesh.kind === "rack";
    figure.innerHTML = `<svg role="img" aria-label="The pair in mesh"><g transform="scale(1 -1)">
      <g class="wheel-2">${second.paths}</g><g class="wheel-1">${first.paths}</g></g></svg>
      <div class="controls"><button></button>
      <label>Turn <input class="turn" type="range" min="0" max="1" step="any" value="0"></label>
      <label>Zoom <input class="zoom" type="range" min="0" max="1" step="any" value="0"></label></div>`;
    const [svg, button, turn, zoom, one, two] =
      ["svg", "button", ".turn", ".zoom", ".wheel-1", ".wheel-2"].map(name => figure.querySelector(name));
    const axis = mesh.kind === "internal" ? -mesh.centers : mesh.centers;
    const left = Math.min(-first.reach, rack ? 0 : axis - second.reach);
    const right = Math.max(first.reach, axis + (rack ? 1.5 * mesh.pitch : second.reach));
    const whole = 1.06 * Math.max(first.reach, rack ? 0 : second.reach, (right - left) / 3.4);
    // A rack runs to and fro over the teeth that it has.
    const pitches = rack ? Math.max(1, Math.min(z1, z2 - 4)) : z1;
    let position = 0, pan = [0, 0], playing;

    function draw() {
      const phase = rack ? pitches / 2 * Math.sin(2 * Math.PI * position) : pitches * position, travel = phase - 0.5;
      const angle = rack ? 180 : mesh.kind === "internal" ? 360 * travel / z2 : 180 - 360 * travel / z2;
      one.setAttribute("transform", `rotate(${360 * phase / z1})`);
      two.setAttribute("transform", `translate(${axis} ${rack ? mesh.pitch * travel : 0}) rotate(${angle})`);
      const half = whole * (mesh.contact[1] / 10 / whole) ** zoom.value;
      const x = mesh.contact[0] + ((left + right) / 2 - mesh.contact[0]) * (half / whole) ** 2 + pan[0];
      svg.setAttribute("viewBox", `${x - half} ${pan[1] - half} ${2 * half} ${2 * half}`);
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
      const scale = svg.viewBox.baseVal.height / svg.clientHeight;
      pan = [pan[0] - event.movementX * scale, pan[1] - event.movementY * scale];
      draw();
    });
    play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    draw();
    return seconds => {
      if (!playing) return;
      turn.value = position = (position + seconds * (rack ? 0.25 : 0.6) / pitches) % 1;
      draw();
    };
  }
  return viewer;
})();
