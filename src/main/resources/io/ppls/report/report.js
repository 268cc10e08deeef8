"use strict";
// Names and labels are users' text: they reach the page only through textContent or the canvas.
(() => {
  const root = document.getElementById("charts");
  const data = JSON.parse(root.dataset.charts);
  const BLUE = "#2563a8", ORANGE = "#d9480f", GREY = "#7b8794", INK = "#3e4c59";
  const MOST_BARS = 40, MOST_POINTS = 1000, MOST_NAMED_ROWS = 4;
  let charts = [];

  const brief = (x, digits = 4) => {
    const rounded = Number(x.toPrecision(digits));
    const extreme = rounded !== 0 && (Math.abs(rounded) >= 1e6 || Math.abs(rounded) < 1e-4);
    return extreme ? rounded.toExponential().replace("+", "") : String(rounded);
  };
  const clip = (text, length) => (text.length > length ? text.slice(0, length - 1) + "…" : text);
  const extent = values => values.reduce(([low, high], x) => [Math.min(low, x), Math.max(high, x)], [Infinity, -Infinity]);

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

  function plot(parent, { describe, trigger = "item", ...option }) {
    const tooltip = { trigger, confine: true, formatter: hit => element(null, "span", "", describe(hit[0] ?? hit)) };
    const grid = { left: 72, right: 20, top: 16, bottom: 44 };
    charts.push({ node: element(parent, "div", "plot"), option: { animation: false, grid, tooltip, ...option } });
  }

  const axis = (name, nameGap, more) => ({
    name: clip(name, 40), nameGap, nameLocation: "middle", nameTextStyle: { color: INK }, scale: true,
    axisLine: { onZero: false, lineStyle: { color: GREY } }, splitLine: { lineStyle: { color: "#eef0f3" } },
    axisLabel: { color: INK, hideOverlap: true, formatter: x => brief(x, 10) }, ...more,
  });
  const across = (name, more) => axis(name, 28, more);
  const up = (name, more) => axis(name, 56, more);
  const guides = lines => ({ silent: true, precision: -1, symbol: "none", label: { show: false }, lineStyle: { color: GREY, type: "dashed" }, data: lines });

  /** One point per row; the few that stand out most are marked and named. */
  function rows(x, y, lines, excess = () => 0) {
    const outside = x.map((_, i) => i).filter(i => excess(i) > 1).sort((a, b) => excess(b) - excess(a));
    const named = new Set(outside.slice(0, MOST_NAMED_ROWS));
    const points = x.map((_, i) => ({
      value: [x[i], y[i]],
      itemStyle: { color: excess(i) > 1 ? ORANGE : BLUE, opacity: named.has(i) ? 1 : x.length > 500 ? 0.35 : 0.7 },
      label: { show: named.has(i), position: "top", color: INK, fontSize: 11, backgroundColor: "#fffd", padding: 1, formatter: () => clip(data.labels[i], 14) },
    }));
    return {
      describe: ({ dataIndex: i }) => `${data.labels[i]}: ${brief(x[i])}, ${brief(y[i])}`,
      series: { type: "scatter", symbolSize: x.length > 500 ? 4 : 7, progressive: 0, data: points, labelLayout: { hideOverlap: true }, markLine: guides(lines) },
    };
  }

  function errorChart(r) {
    const rmse = data.mse.map(byCount => byCount.map(byResponse => Math.sqrt(byResponse[r])));
    const order = data.lambdas.map((_, l) => l).sort((a, b) => data.lambdas[a] - data.lambdas[b]);
    const chosen = data.lambdas.indexOf(data.lambda);
    const best = rmse[chosen][data.components - 1];
    const ring = x => ({ type: "scatter", z: 9, silent: true, symbolSize: 16, data: [[x, best]], itemStyle: { color: "transparent", borderColor: ORANGE, borderWidth: 2.5, opacity: 1 } });
    if (rmse[0].length === 1) {
      plot(figure("Error against λ", "Held-out error. The ring marks the choice."), {
        xAxis: across("λ", { type: "category", data: order.map(l => brief(data.lambdas[l])), axisLabel: { color: INK } }),
        yAxis: up("RMSECV"),
        describe: hit => `λ ${hit.name}: ${brief(hit.value)}`,
        series: [{ type: "line", color: BLUE, data: order.map(l => rmse[l][0]) }, ring(order.indexOf(chosen))],
      });
      return;
    }
    const several = order.length > 1;
    const lines = order.map((l, rank) => ({
      type: "line", name: brief(data.lambdas[l]), symbol: "circle", symbolSize: 4, z: l === chosen ? 5 : 2,
      color: l === chosen ? ORANGE : `hsl(212, 55%, ${78 - (56 * rank) / order.length}%)`,
      lineStyle: { width: l === chosen ? 2.5 : 1.3 }, data: rmse[l].map((y, a) => [a + 1, y]),
    }));
    // The first few components' errors would flatten the part that matters.
    const [low, high] = extent(rmse.flat());
    const cut = best > 0 && high > 4 * best ? { max: 3 * best, min: Math.max(0, low - 0.15 * best) } : {};
    const yAxis = up("RMSECV", cut);
    Object.assign(yAxis.axisLabel, cut.max ? { showMinLabel: false, showMaxLabel: false } : {});
    plot(figure("Error against components", `Held-out error${several ? ", one line per λ" : ""}. The ring marks the choice.${cut.max ? " Larger errors are cut off." : ""}`), {
      grid: { left: 72, right: 20, top: several ? 34 : 16, bottom: 44 },
      legend: { show: several, type: "scroll", icon: "rect", itemHeight: 3, itemWidth: 12, data: lines.map(line => line.name) },
      xAxis: across("components", { min: 0, max: rmse[0].length, minInterval: 1 }),
      yAxis,
      describe: hit => `λ ${hit.seriesName}, ${hit.value[0]} components: ${brief(hit.value[1])}`,
      series: [...lines, ring(data.components)],
    });
  }

  function predictionCharts(r) {
    const observed = data.observed[r], predicted = data.predicted[r], name = data.responses[r];
    const kind = data.heldOut ? "held-out" : "fitted";
    const residuals = observed.map((y, i) => y - predicted[i]);
    const typical = Math.sqrt(residuals.reduce((sum, e) => sum + e * e, 0) / residuals.length);
    const excess = i => Math.abs(residuals[i]) / (3 * typical);
    const [low, high] = extent(observed);
    const agreement = rows(observed, predicted, [], excess);
    const diagonal = { type: "line", silent: true, symbol: "none", lineStyle: { color: GREY, type: "dashed", width: 1 }, data: [[low, low], [high, high]] };
    plot(figure("Predicted against observed", data.heldOut ? "Each row as predicted by a model that had not seen it." : "Fitted values, which flatter the model."), {
      ...agreement, series: [diagonal, agreement.series], xAxis: across(`observed ${name}`), yAxis: up(`${kind} prediction`),
    });
    plot(figure("Residuals", "A curve or a funnel here means a missed pattern. Orange: over three typical errors."), {
      ...rows(predicted, residuals, [{ yAxis: 0 }], excess), xAxis: across(`${kind} prediction`), yAxis: up("observed − predicted"),
    });
  }

  /** Bars for a few predictors, a spectrum for many, and runs of neighbours for more than the pixels. */
  function byPredictor(title, caption, name, columns, all, level, margins) {
    const bars = all.length <= MOST_BARS;
    const run = all.length > 2 * MOST_POINTS ? Math.ceil(all.length / MOST_POINTS) : 1;
    const runs = list => Array.from({ length: Math.ceil(list.length / run) }, (_, j) => list.slice(j * run, (j + 1) * run));
    const values = runs(all).map(some => some.reduce((sum, x) => sum + x) / some.length);
    const names = runs(columns).map(some => some[0]);
    const series = [{
      type: bars ? "bar" : "line", data: values, color: bars ? "#6f9bcf" : BLUE, barMaxWidth: 48, showSymbol: false,
      lineStyle: { width: 1.4 }, markLine: guides([{ yAxis: level }]),
    }];
    if (margins || run > 1) {
      const edge = (sign, end) => runs(all.map((x, j) => x + sign * (margins?.[j] ?? 0))).map((some, j) => [j, extent(some)[end]]);
      const [lower, upper] = [edge(-1, 0), edge(1, 1)];
      const renderItem = (_, { coord }) => bars
        ? { type: "group", children: lower.map((point, j) => ({ type: "polyline", shape: { points: [coord(point), coord(upper[j])] }, style: { stroke: INK, lineWidth: 1.5 } })) }
        : { type: "polygon", shape: { points: [...lower, ...[...upper].reverse()].map(point => coord(point)) }, style: { fill: BLUE, opacity: 0.2 } };
      const heights = extent([...lower, ...upper].map(point => point[1]));
      series.push({ type: "custom", silent: true, z: bars ? 5 : 1, clip: true, renderItem, encode: { x: 0, y: [1, 2] }, data: [[0, ...heights]] });
    }
    const labels = { color: INK, formatter: text => clip(text, 16), ...(bars ? { interval: 0, rotate: values.length > 6 ? 40 : 0 } : {}) };
    const merged = run > 1 ? ` The line averages ${run} neighbours, and the band spans them.` : "";
    plot(figure(title, caption + merged, values.length > 12), {
      grid: { left: bars ? 48 : 28, right: 24, top: 16, bottom: 4, containLabel: true },
      xAxis: across("", { type: "category", data: names, axisLabel: labels, axisTick: { show: false } }),
      yAxis: axis("", 0, { scale: false }),
      trigger: "axis",
      describe: ({ dataIndex: j }) => `${run > 1 ? "from " : ""}${names[j]}: ${name} ${brief(values[j])}${margins && run === 1 ? ` ± ${brief(margins[j], 2)}` : ""}`,
      series,
    });
  }

  function curveCharts(r) {
    const curves = data.curves[r];
    const some = curves.length < data.predictors.length ? `The ${curves.length} strongest of ${data.predictors.length} predictors. ` : "Strongest first. ";
    const panels = element(figure("Fitted functions", `${some}Each shows what it adds to ${data.responses[r]}, on one common scale. Ticks mark the training values.`, true), "div", "panels");
    const [low, high] = extent(curves.flatMap(curve => curve.y));
    const room = (high - low) / 8 || 1;
    for (const { name, x, y, rug } of curves) {
      const ends = { color: INK, hideOverlap: true, showMinLabel: false, showMaxLabel: false, formatter: value => brief(value, 10) };
      plot(panels, {
        grid: { left: 46, right: 12, top: 12, bottom: 44 },
        xAxis: across(clip(name, 28), { min: "dataMin", max: "dataMax", splitNumber: 4, axisLabel: ends }),
        yAxis: up("", { min: low - room, max: high + room / 2, splitNumber: 4, axisLabel: ends }),
        trigger: "axis",
        describe: hit => `${name} ${brief(hit.value[0])}: ${brief(hit.value[1])}`,
        series: [
          { type: "line", color: BLUE, showSymbol: false, data: x.map((value, i) => [value, y[i]]) },
          { type: "scatter", color: INK, symbol: "rect", symbolSize: [1, 8], symbolOffset: [0, -4], tooltip: { show: false }, data: rug.map(value => [value, low - room]) },
        ],
      });
    }
  }

  function rowSpaceCharts() {
    const [t2Limit, qLimit] = data.limits ?? [];
    const numbers = data.t2.map((_, i) => i + 1);
    const hasQ = data.q.length > 0 && data.explainedX.reduce((sum, share) => sum + share) < 1 - 1e-9;
    const excess = i => Math.max(t2Limit ? data.t2[i] / t2Limit : 0, hasQ ? data.q[i] / qLimit : 0);
    const component = a => `component ${a + 1}${a < data.explainedX.length ? ` (${brief(100 * data.explainedX[a], 2)}% of X)` : ""}`;
    const [first, second] = data.scores;
    plot(figure("Scores", "Rows that lie close together look alike to the model. Orange: past a T² or Q limit."), second
      ? { ...rows(first, second, [{ xAxis: 0 }, { yAxis: 0 }], excess), xAxis: across(component(0)), yAxis: up(component(1)) }
      : { ...rows(numbers, first, [{ yAxis: 0 }], excess), xAxis: across("row, in order"), yAxis: up(component(0)) });
    const caption = "Dashed: 95% limits, which about one ordinary row in twenty passes.";
    const reaching = limit => ({ min: 0, max: ({ max }) => (limit > max ? Number((1.2 * limit).toPrecision(2)) : null) });
    if (hasQ) {
      plot(figure("T² against Q", `Right: extreme. High: unlike the rest. ${caption}`), {
        ...rows(data.t2, data.q, [...(t2Limit ? [{ xAxis: t2Limit }] : []), { yAxis: qLimit }], excess), xAxis: across("Hotelling's T²", reaching(t2Limit)), yAxis: up("Q", reaching(qLimit)),
      });
    } else {
      plot(figure("Hotelling's T²", `This model has no Q. ${caption}`), {
        ...rows(numbers, data.t2, t2Limit ? [{ yAxis: t2Limit }] : [], excess), xAxis: across("row, in order"), yAxis: up("T²", reaching(t2Limit)),
      });
    }
  }

  function draw(r) {
    charts.forEach(chart => chart.instance.dispose());
    charts = [];
    root.replaceChildren();
    if (data.mse && data.mse.length * data.mse[0].length > 1) errorChart(r);
    if (data.observed) predictionCharts(r);
    if (data.coefficients) {
      const bands = data.margins[r] ? " With 95% jackknife intervals, which are only a rough guide." : "";
      byPredictor("Coefficients", `Change in ${data.responses[r]} per unit of each ${data.preprocessed ? "preprocessed " : ""}predictor.${data.inputs.length > data.predictors.length ? " Of a category, only differences between levels count." : ""}${bands}`, "coefficient", data.coefficientNames, data.coefficients[r], 0, data.margins[r]);
    }
    if (data.curves) curveCharts(r);
    if (data.vip?.length) byPredictor("Variable importance (VIP)", "Above the dashed line, a predictor matters more than the average one.", "VIP", data.inputs, data.vip, 1);
    if (data.scores?.length) rowSpaceCharts();
    // Only now that all figures are in place do they have their final sizes.
    for (const chart of charts) {
      chart.instance = echarts.init(chart.node, null, { devicePixelRatio: 2 });
      chart.instance.setOption(chart.option);
    }
    root.dataset.drawn = charts.length;
  }

  document.getElementById("response")?.addEventListener("change", event => draw(event.target.selectedIndex));
  window.addEventListener("resize", () => charts.forEach(chart => chart.instance.resize()));
  draw(0);
})();
