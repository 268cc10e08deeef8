"use strict";
// The kinds of plot that the report is made of. Names and labels are users' text: they reach the page only
// through textContent or the canvas.
const BLUE = "#2563a8", ORANGE = "#d9480f", GREY = "#7b8794", INK = "#3e4c59";
// Okabe and Ito's colours, which most readers can tell apart, less the one too like ORANGE.
const PALETTE = ["#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#000000"];
const DASHES = ["solid", "dashed", "dotted"];
const MOST_BARS = 40, MOST_POINTS = 1000, MOST_NAMED_ROWS = 4;
const root = document.getElementById("charts");
const charts = [];

const brief = (x, digits = 4) => {
  const rounded = Number(x.toPrecision(digits));
  const extreme = rounded !== 0 && (Math.abs(rounded) >= 1e6 || Math.abs(rounded) < 1e-4);
  return extreme ? rounded.toExponential().replace("+", "") : String(rounded);
};
const clip = (text, length) => (text.length > length ? text.slice(0, length - 1) + "…" : text);
const extent = values => values.reduce(([low, high], x) => [Math.min(low, x), Math.max(high, x)], [Infinity, -Infinity]);
const mean = values => values.reduce((sum, x) => sum + x) / values.length;
const runs = (list, length) => Array.from({ length: Math.ceil(list.length / length) }, (_, j) => list.slice(j * length, (j + 1) * length));

function element(parent, tag, className = "", text = "") {
  const node = Object.assign(document.createElement(tag), { className, textContent: text });
  parent?.append(node);
  return node;
}

function figure(title, caption, wide = false) {
  const node = element(root, "figure", wide ? "wide" : "");
  const heading = element(node, "figcaption");
  element(heading, "h2", "", title);
  element(heading, "p", "", caption);
  return node;
}

function plot(parent, { describe, trigger = "item", names, ...option }) {
  const tooltip = { trigger, confine: true, formatter: hit => element(null, "span", "", describe(hit[0] ?? hit)) };
  const grid = { left: 72, right: 20, top: option.legend?.show || names?.length ? 34 : 16, bottom: 44 };
  charts.push({ node: element(parent, "div", "plot"), names, option: { animation: false, grid, tooltip, ...option } });
}

function clearPlots() {
  charts.splice(0).forEach(chart => chart.instance.dispose());
  root.replaceChildren();
}

/** Only once all figures are in place do they have their final sizes. */
function showPlots() {
  for (const chart of charts) {
    chart.instance ??= echarts.init(chart.node, null, { devicePixelRatio: 2 });
    chart.instance.resize();
    chart.instance.setOption(chart.option, true);
    if (chart.names?.length) chart.instance.setOption({ graphic: callouts(chart) });
  }
  root.dataset.drawn = charts.length;
}

/** Names stand above the plot, where they cover no point, each with a line to its own. */
function callouts({ instance, names }) {
  const room = Math.min(110, (instance.getWidth() - 92) / MOST_NAMED_ROWS);
  const placed = names.map(({ text, at }) => ({ text, point: instance.convertToPixel({ gridIndex: 0 }, at) })).sort((a, b) => a.point[0] - b.point[0]);
  let last = 72 - room / 2;
  return placed.flatMap(({ text, point: [x, y] }, i) => {
    last = Math.min(Math.max(x, last + room), instance.getWidth() - 20 - room * (placed.length - i - 0.5));
    return [
      { type: "text", silent: true, x: last, y: 8, style: { text: clip(text, 14), fill: ORANGE, fontSize: 11, align: "center" } },
      { type: "line", silent: true, shape: { x1: last, y1: 22, x2: x, y2: y }, style: { stroke: ORANGE, opacity: 0.35 } },
    ];
  });
}

const axis = (name, nameGap, more) => ({
  name: clip(name, 40), nameGap, nameLocation: "middle", nameTextStyle: { color: INK }, scale: true,
  axisLine: { onZero: false, lineStyle: { color: GREY } }, splitLine: { lineStyle: { color: "#eef0f3" } },
  axisLabel: { color: INK, hideOverlap: true, formatter: x => brief(x, 10) }, ...more,
});
const across = (name, more) => axis(name, 28, more);
const up = (name, more) => axis(name, 56, more);
const guides = lines => ({ silent: true, precision: -1, symbol: "none", label: { show: false }, lineStyle: { color: GREY, type: "dashed" }, data: lines });
const legend = names => ({ show: names.length > 1, type: "scroll", itemWidth: 24, itemStyle: { opacity: 0 }, data: names });
const stroke = rank => ({ color: PALETTE[rank % PALETTE.length], lineStyle: { width: 1.4, type: DASHES[(rank + Math.floor(rank / PALETTE.length)) % DASHES.length] } });

/** The area between two lines of [x, y] points. */
const band = (lower, upper) => ({
  type: "custom", silent: true, clip: true, z: 1, tooltip: { show: false }, encode: { x: 0, y: [1, 2] },
  data: [[lower[0][0], ...extent([...lower, ...upper].map(point => point[1]))]],
  renderItem: (_, { coord }) => ({ type: "polygon", shape: { points: [...lower, ...[...upper].reverse()].map(point => coord(point)) }, style: { fill: BLUE, opacity: 0.2 } }),
});

/** One point per row; those with an excess above 1 are marked, and the worst of them named. */
function rows(labels, x, y, lines, excess) {
  const worst = x.map((_, i) => i).filter(i => excess(i) > 1).sort((a, b) => excess(b) - excess(a)).slice(0, MOST_NAMED_ROWS);
  const points = x.map((_, i) => ({ value: [x[i], y[i]], itemStyle: { color: excess(i) > 1 ? ORANGE : BLUE, opacity: excess(i) > 1 ? 1 : x.length > 500 ? 0.35 : 0.7 } }));
  return {
    names: worst.map(i => ({ text: labels[i], at: [x[i], y[i]] })),
    describe: ({ dataIndex: i }) => `${labels[i]}: ${brief(x[i])}, ${brief(y[i])}`,
    series: [{ type: "scatter", symbolSize: x.length > 500 ? 4 : 7, progressive: 0, data: points, markLine: guides(lines) }],
  };
}

/** One point per row, with a colour and a shape for each class. */
function byClass(names, classes, labels, x, y, lines) {
  const shapes = ["circle", "triangle", "rect", "diamond", "pin"];
  const series = [...names, "(another class)"].map((name, k) => ({
    type: "scatter", name, color: PALETTE[k % PALETTE.length], symbol: shapes[k % shapes.length], symbolSize: x.length > 500 ? 5 : 8, progressive: 0,
    itemStyle: { opacity: 0.75 }, data: x.flatMap((_, i) => (classes[i] === k ? [[x[i], y[i], i]] : [])),
  })).filter(({ data }) => data.length);
  series[0].markLine = guides(lines);
  return { legend: { show: true, type: "scroll", formatter: name => clip(name, 24) }, describe: hit => `${labels[hit.value[2]]} (${hit.seriesName})`, series };
}

/** Lines of { name, values, margins, style } along the stretches of a spectrum, in runs of neighbours if those outnumber the pixels. */
function alongAxis(parent, stretches, lines, level) {
  const run = Math.ceil(stretches.reduce((sum, { columns }) => sum + columns.length, 0) / (2 * MOST_POINTS));
  const series = lines.flatMap(({ name, values, margins, style }) => stretches.flatMap(({ columns, positions }) => {
    const x = runs(positions, run).map(mean);
    const points = (value, merge) => runs(columns, run).map((some, i) => [x[i], merge(some.map(value))]);
    const edge = (sign, end) => points(j => values[j] + sign * (margins?.[j] ?? 0), some => extent(some)[end]);
    const line = { type: "line", name, showSymbol: false, data: points(j => Number(values[j]), mean), color: BLUE, lineStyle: { width: 1.4 }, ...style };
    return lines.length === 1 && (margins || run > 1) ? [line, band(edge(-1, 0), edge(1, 1))] : [line];
  }));
  series[0].markLine = guides(level === undefined ? [] : [{ yAxis: level }]);
  const xAxis = across("position on the axis", { min: "dataMin", max: "dataMax" });
  Object.assign(xAxis.axisLabel, { showMinLabel: false, showMaxLabel: false });
  plot(parent, {
    legend: legend(lines.map(line => line.name).filter(Boolean)), xAxis, yAxis: up(""), series, trigger: "axis",
    describe: hit => `${brief(hit.value[0], 7)}: ${brief(hit.value[1])}`,
  });
}

/** The same by name: bars for a few, and lines for more. */
function byName(parent, names, lines, level) {
  if (names.length > MOST_BARS) {
    const columns = names.map((_, j) => j);
    alongAxis(parent, [{ columns, positions: columns.map(j => j + 1) }], lines, level);
    const { option } = charts.at(-1);
    option.xAxis.name = "predictor, in order";
    option.tooltip.formatter = ([{ value: [x, y] }]) => element(null, "span", "", `${names[Math.round(x) - 1]}: ${brief(y)}`);
    return;
  }
  const series = lines.map(({ name, values, style }) => ({ type: "bar", name, data: values, color: style?.color ?? "#6f9bcf", barMaxWidth: 48 }));
  series[0].markLine = guides([{ yAxis: level }]);
  const { values, margins } = lines[0];
  if (margins) {
    const ends = values.map((x, j) => [[j, x - margins[j]], [j, x + margins[j]]]);
    const renderItem = (_, { coord }) => ({ type: "group", children: ends.map(pair => ({ type: "polyline", shape: { points: pair.map(point => coord(point)) }, style: { stroke: INK, lineWidth: 1.5 } })) });
    series.push({ ...band(ends.map(pair => pair[0]), ends.map(pair => pair[1])), z: 5, renderItem });
  }
  plot(parent, {
    grid: { left: 48, right: 24, top: lines.length > 1 ? 34 : 16, bottom: 4, containLabel: true },
    legend: { show: lines.length > 1, type: "scroll" },
    xAxis: across("", { type: "category", data: names, axisTick: { show: false }, axisLabel: { color: INK, formatter: text => clip(text, 16), interval: 0, rotate: names.length > 6 ? 40 : 0 } }),
    yAxis: axis("", 0, { scale: false }),
    describe: ({ dataIndex: j, value }) => `${names[j]}: ${brief(value)}${margins ? ` ± ${brief(margins[j], 2)}` : ""}`,
    series,
  });
}
