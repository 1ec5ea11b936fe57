"use strict";
(() => {
  const views = JSON.parse(document.getElementById("views").textContent);
  const one = (selector) => document.querySelector(selector);
  const every = (selector, within = document) => [...within.querySelectorAll(selector)];
  const collator = new Intl.Collator("en", { numeric: true });
  const drawn = new Map();

  function sortBy(header) {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const numeric = header.classList.contains("number");
    const body = header.closest("table").tBodies[0];
    const keyed = [...body.rows].map((row) => {
      const cell = row.cells[header.cellIndex];
      return [numeric ? cell.dataset.value : cell.textContent, row];
    });
    // Empty cells go last in either direction.
    keyed.sort(([a], [b]) => !a - !b || sign * (numeric ? a - b : collator.compare(a, b)));
    body.replaceChildren();
    for (const [, row] of keyed) body.append(row);
  }

  function choice() {
    return {
      view: one("#view").value,
      size: Number(one("#size").value),
      metric: one("#metric").value,
      series: new Set(every("#controls input:checked").map((box) => box.value)),
    };
  }

  function narrowTables(chosen) {
    for (const row of every("table.narrowed tbody tr")) {
      const { views, series, size, metric } = row.dataset;
      row.hidden = !(
        views.split(" ").includes(chosen.view) &&
        chosen.series.has(series) &&
        (!size || Number(size) === chosen.size) &&
        (!metric || metric === chosen.metric)
      );
    }
  }

  // The list of algorithms is the legend of every chart.
  function withoutSeriesLegend(key, value) {
    return value?.field === "series" && value.scale ? { ...value, legend: null } : value;
  }

  async function draw(holder, chosen) {
    const name = holder.dataset.chart;
    const { datasets, ...template } =
      views[chosen.view].charts[name.endsWith("-") ? name + chosen.metric : name] ?? {};
    const here = (datasets?.points ?? []).filter((p) => (p.size ?? chosen.size) === chosen.size);
    const points = here.filter((point) => chosen.series.has(point.series));
    drawn.get(holder)?.finalize();
    drawn.delete(holder);
    if (!points.length) {
      holder.textContent = here.length ? "None of the chosen algorithms." : holder.dataset.empty;
      return;
    }
    const spec = JSON.parse(JSON.stringify(template, withoutSeriesLegend));
    spec.datasets = { points: points.map((point) => ({ ...point })) };
    const room = holder.clientWidth;
    if (spec.columns) spec.columns = Math.max(1, Math.floor(room / (spec.spec.width + 62)));
    if (name === "scaling-") spec.width = Math.min(900, room - 80);
    const target = document.createElement("div");
    drawn.set(holder, await vegaEmbed(target, spec, { renderer: "svg", actions: false, mode: "vega-lite" }));
    holder.replaceChildren(target);
  }

  let queue = Promise.resolve();
  let requests = 0;
  function update() {
    const chosen = choice();
    const view = views[chosen.view];
    const request = ++requests;
    narrowTables(chosen);
    one("#about").textContent = view.about;
    for (const place of every(".place")) {
      place.textContent = `${view.name}, n = ${chosen.size}`;
    }
    for (const note of every("[data-for]")) note.hidden = note.dataset.for !== chosen.metric;
    one("main").setAttribute("aria-busy", "true");
    queue = queue.then(async () => {
      for (const holder of every(".chart")) {
        await new Promise((resolve) => setTimeout(resolve));
        if (request !== requests) return; // a later choice has replaced this one
        await draw(holder, chosen).catch((error) => {
          holder.textContent = `This chart could not be drawn: ${error}`;
          console.error(error);
        });
      }
      if (request === requests) one("main").setAttribute("aria-busy", "false");
    });
  }

  function openView() {
    const { sizes, size } = views[one("#view").value];
    const options = sizes.map((n) => new Option(`n = ${n}`, n, false, n === size));
    one("#size").replaceChildren(...options);
    update();
  }

  function chooseAll(checked) {
    for (const box of every("#controls input")) box.checked = checked;
    update();
  }

  for (const header of every("th")) header.addEventListener("click", () => sortBy(header));
  if (!views.length) return;
  one("#view").addEventListener("change", openView);
  for (const control of every("#size, #metric, #controls input")) {
    control.addEventListener("change", update);
  }
  one("#all").addEventListener("click", () => chooseAll(true));
  one("#none").addEventListener("click", () => chooseAll(false));
  openView();
})();
