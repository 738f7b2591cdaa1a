// Lets the pointer move the upright lines of Plotly charts, or select a stretch of the x axis. It listens on the page,
// shows a guide during a drag, and reports where that ended.

const GRAB_PX = 10; // a press this close to a line takes hold of it
const BESIDE_PX = 50; // a click this close moves the nearest line, if none has been chosen
const STILL_PX = 3; // a pointer that moves less has clicked

export default function ({ data, setTriggerValue }) {
  let held = null;

  // The chart under an event, with the means to turn pixels into values.
  function chartAt(event) {
    for (const [key, lines] of Object.entries(data.lines)) {
      const plot = event.target.closest?.(`.st-key-${key} .js-plotly-plot`);
      const area = plot?.querySelector(".nsewdrag");
      if (!area) continue;
      const box = area.getBoundingClientRect();
      const { clientX: x, clientY: y } = event;
      if (x < box.left || x > box.right || y < box.top || y > box.bottom) return null;
      const [low, high] = plot.layout.xaxis.range;
      const perPixel = (high - low) / box.width;
      const pixelOf = (value) => box.left + (value - low) / perPixel;
      const valueOf = (pixel) => low + (pixel - box.left) * perPixel;
      return { key, lines, area, box, pixelOf, valueOf };
    }
    return null;
  }

  function nearestLine(chart, x, reach) {
    const distances = Object.entries(chart.lines).map(([handle, at]) => [Math.abs(chart.pixelOf(at) - x), handle]);
    const [nearest] = distances.filter(([distance]) => distance <= reach).sort((a, b) => a[0] - b[0]);
    return nearest?.[1];
  }

  function lineForClick(chart, x) {
    return data.chosen ?? nearestLine(chart, x, BESIDE_PX);
  }

  function within(box, x) {
    return Math.min(Math.max(x, box.left), box.right);
  }

  const guide = document.createElement("div");
  guide.style.cssText = "position:fixed; opacity:0.4; background:#d55e00; pointer-events:none; z-index:1000000";

  function press(event) {
    const chart = event.button === 0 ? chartAt(event) : null;
    if (!chart) return;
    held = { chart, from: event.clientX, grabbed: nearestLine(chart, event.clientX, GRAB_PX) };
    event.preventDefault(); // keeps the browser from selecting text
  }

  function move(event) {
    if (held && (held.grabbed || data.selects)) {
      const { box } = held.chart;
      const now = within(box, event.clientX);
      const [left, right] = data.selects ? [Math.min(held.from, now), Math.max(held.from, now)] : [now - 2, now + 2];
      const place = { left, width: right - left, top: box.top, height: box.height };
      for (const [side, pixels] of Object.entries(place)) guide.style[side] = `${pixels}px`;
      document.body.append(guide);
      return;
    }
    const chart = chartAt(event);
    if (!chart) return;
    let cursor = data.selects ? "crosshair" : "default";
    if (nearestLine(chart, event.clientX, GRAB_PX)) cursor = "ew-resize";
    else if (lineForClick(chart, event.clientX)) cursor = "crosshair";
    chart.area.style.cursor = cursor;
  }

  function release(event) {
    if (!held) return;
    const { chart, from, grabbed } = held;
    letGo();
    const clicked = Math.abs(event.clientX - from) < STILL_PX;
    const at = chart.valueOf(within(chart.box, event.clientX));
    if (data.selects) {
      if (!clicked) setTriggerValue("moved", { chart: chart.key, handle: "", at, to: chart.valueOf(from) });
      return;
    }
    const handle = clicked ? lineForClick(chart, event.clientX) : grabbed;
    if (handle) setTriggerValue("moved", { chart: chart.key, handle, at });
  }

  function letGo() {
    held = null;
    guide.remove();
  }

  // This function runs again whenever the lines change, and the listeners of the last run must not stay.
  const running = (window.movableCharts ??= {});
  running[data.group]?.abort();
  const listening = (running[data.group] = new AbortController());
  const options = { capture: true, signal: listening.signal };
  listening.signal.addEventListener("abort", letGo);
  document.addEventListener("pointerdown", press, options);
  document.addEventListener("pointermove", move, options);
  document.addEventListener("pointerup", release, options);
  document.addEventListener("pointercancel", letGo, options);
  document.addEventListener("keydown", (event) => event.key === "Escape" && letGo(), options);
  return () => listening.abort();
}
