// The report's charts, made of the plots in plots.js.
const data = JSON.parse(root.dataset.charts);
const onAxis = new Set(data.stretches?.flatMap(stretch => stretch.columns));

/** A model of classes is a regression on their indicators, from which the probabilities follow. */
const regressed = r => (data.classes ? `the indicator of ${data.classes[r]}` : data.responses[r]);

/** Stretches share a chart unless they overlap, as those of two instruments can. */
const axes = (data.stretches ?? []).reduce((groups, stretch) => {
  const [low, high] = extent(stretch.positions);
  const free = groups.find(group => group.every(other => extent(other.positions)[1] < low || extent(other.positions)[0] > high));
  if (free) free.push(stretch);
  return free ? groups : [...groups, [stretch]];
}, []);

/** Lines of one value per name, of which the first are the predictors unless the model has curves. */
function byPredictor(title, caption, names, lines, level, aligned = true) {
  const node = figure(title, caption, names.length > 12);
  const others = names.map((_, j) => j).filter(j => !aligned || !onAxis.has(j));
  if (aligned) axes.forEach(stretches => alongAxis(node, stretches, lines, level));
  const picked = ({ values, margins, ...line }) => ({ ...line, values: others.map(j => values[j]), margins: margins && others.map(j => margins[j]) });
  if (others.length) byName(node, others.map(j => names[j]), lines.map(picked), level);
}

function spectrumCharts() {
  const show = (title, caption, spectra) => {
    const node = figure(title, caption);
    const lines = spectra.map((values, i) => ({ values, style: { color: data.envelope ? BLUE : PALETTE[i % PALETTE.length], lineStyle: { width: 1, opacity: 0.7 } } }));
    axes.forEach(stretches => alongAxis(node, stretches, lines));
  };
  show("Spectra", data.envelope ? "The least and the greatest training value at each position." : `${data.spectra.length} of the training rows, as they came.`, data.spectra);
  if (data.preprocessedSpectra) show("After preprocessing", `The same rows after ${data.steps}${data.blend ? ", as one member of the blend sees them" : ""}.`, data.preprocessedSpectra);
}

function importanceChart(r) {
  const title = "What the model looks at";
  if (data.importanceLeftOut) {
    figure(title, "This takes too long to work out for a page, with so many columns. The table 'importance' of 'ppls export' has it.");
    return;
  }
  const values = data.importance[r].map(Number);
  const held = axes.length ? "a part of the spectrum" : "a column";
  const caption = `How much the predicted ${data.responses[r]} changes if ${held} is held at its mean, in ${data.importanceRows}.`;
  const node = figure(title, `${caption}${axes.length ? " Grey: their mean spectrum." : ""}`, data.inputs.length > 12);
  for (const stretches of axes) {
    alongAxis(node, stretches, [
      { values, style: { z: 3, step: "middle", lineStyle: { width: 1 }, areaStyle: { opacity: 0.35 } } },
      { values: data.meanSpectrum, style: { yAxisIndex: 1, color: GREY, tooltip: { show: false }, lineStyle: { width: 2 } } },
    ]);
    const { option } = charts.at(-1);
    option.grid.right = 72;
    option.yAxis = [up("importance", { min: 0 }), up("mean spectrum", { splitLine: { show: false } })];
  }
  const others = data.inputs.map((_, j) => j).filter(j => !onAxis.has(j));
  if (others.length) byName(node, others.map(j => data.inputs[j]), [{ values: others.map(j => values[j]) }], 0);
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
  const others = order.filter(l => l !== chosen);
  const lines = order.map(l => ({
    type: "line", name: brief(data.lambdas[l]), symbol: "circle", symbolSize: 3, data: rmse[l].map((y, a) => [a + 1, y]),
    ...(l === chosen ? { z: 5, color: ORANGE, lineStyle: { width: 2.5 } } : stroke(others.indexOf(l))),
  }));
  // The first few components' errors would flatten the part that matters.
  const [low, high] = extent(rmse.flat());
  const cut = best > 0 && high > 3 * best ? { max: 2 * best, min: Math.max(0, low - 0.1 * best) } : {};
  const yAxis = up("RMSECV", cut);
  Object.assign(yAxis.axisLabel, cut.max ? { showMinLabel: false, showMaxLabel: false } : {});
  plot(figure("Error against components", `Held-out error${data.classes ? ` of ${regressed(r)}` : ""}${others.length ? ", one line per λ" : ""}. The ring marks the choice.${cut.max ? " Larger errors are cut off." : ""}`), {
    legend: legend(lines.map(line => line.name)),
    xAxis: across("components", { min: 0, max: rmse[0].length, minInterval: 1 }),
    yAxis,
    describe: hit => `λ ${hit.seriesName}, ${hit.value[0]} components: ${brief(hit.value[1])}`,
    series: [...lines, ring(data.components)],
  });
}

function predictionCharts(of, r, title, kind, caption) {
  if (data.classes) {
    classScoreChart(of, r, title, caption);
    return;
  }
  const known = of.labels.map((_, i) => i).filter(i => Number.isFinite(of.observed[r][i]) && Number.isFinite(of.predicted[r][i]));
  if (!known.length) return;
  const [labels, observed, predicted] = [of.labels, of.observed[r], of.predicted[r]].map(all => known.map(i => all[i]));
  const errors = observed.map((y, i) => predicted[i] - y);
  const typical = Math.sqrt(mean(errors.map(e => e * e)));
  const excess = i => Math.abs(errors[i]) / (3 * typical);
  const [low, high] = extent(observed);
  const agreement = rows(labels, observed, predicted, [], excess);
  agreement.series.push({ type: "line", silent: true, symbol: "none", lineStyle: { color: GREY, type: "dashed", width: 1 }, data: [[low, low], [high, high]] });
  plot(figure(`${title}: predicted against observed`, caption), { ...agreement, xAxis: across(`observed ${data.responses[r]}`), yAxis: up(`${kind} prediction`) });
  plot(figure(`${title}: errors`, "A curve or a funnel means a missed pattern. Orange: over three typical errors."), {
    ...rows(labels, predicted, errors, [{ yAxis: 0 }], excess), xAxis: across(`${kind} prediction`), yAxis: up("predicted − observed"),
  });
}

/** Each row's class, or one more than the last for a class that the model lacks. */
const classOf = ({ labels, observed }) => labels.map((_, i) => (observed.findIndex(of => of[i] === 1) + data.classes.length + 1) % (data.classes.length + 1));

/** A score is the log odds of a class, which spreads out the probabilities near 0 and 1. */
function classScoreChart(of, r, title, caption) {
  const known = of.labels.map((_, i) => i).filter(i => Number.isFinite(of.observed[r][i]) && Number.isFinite(of.predicted[r][i]));
  if (!known.length) return;
  const classes = classOf(of);
  const order = known.sort((a, b) => classes[a] - classes[b]);
  const others = i => of.predicted.reduce((sum, p, k) => sum + (k === r ? 0 : p[i]), 0);
  const score = i => Math.log(Math.max(of.predicted[r][i], 1e-30) / Math.max(others(i), 1e-30));
  const node = figure(`${title}: scores for ${clip(data.classes[r], 40)}, by class`, `${caption} Above the dashed line, that class is likelier than all others together.`, true);
  plot(node, {
    ...byClass(data.classes, order.map(i => classes[i]), order.map(i => `${of.labels[i]}, probability ${brief(of.predicted[r][i], 3)}`), order.map((_, k) => k + 1), order.map(score), [{ yAxis: 0 }]),
    xAxis: across("rows, sorted by their true class", { min: 0 }), yAxis: up("log odds"),
  });
}

function curveCharts(r) {
  const curves = data.curves[r];
  const some = curves.length < data.predictors.length ? `The ${curves.length} strongest of ${data.predictors.length} predictors.` : "Strongest first.";
  const bands = curves[0].band.length ? " The bands are 95% jackknife intervals, which are only a rough guide." : "";
  const panels = element(figure("Fitted functions", `${some} Each shows what it adds to ${regressed(r)}, on one common scale. Ticks mark the training values.${bands}`, true), "div", "panels");
  const [low, high] = extent(curves.flatMap(curve => curve.y));
  const room = (high - low) / 8 || 1;
  for (const { name, x, y, band: widths, rug } of curves) {
    const ends = { color: INK, hideOverlap: true, showMinLabel: false, showMaxLabel: false, formatter: value => brief(value, 10) };
    const step = (x.length - 1) / (widths.length - 1);
    const edge = sign => widths.map((width, i) => [x[i * step], y[i * step] + sign * width]);
    plot(panels, {
      grid: { left: 46, right: 12, top: 12, bottom: 44 },
      xAxis: across(clip(name, 28), { min: "dataMin", max: "dataMax", splitNumber: 4, axisLabel: ends }),
      yAxis: up("", { min: low - room, max: high + room, splitNumber: 4, axisLabel: ends }),
      trigger: "axis",
      describe: hit => `${name} ${brief(hit.value[0])}: ${brief(hit.value[1])}`,
      series: [
        { type: "line", color: BLUE, showSymbol: false, data: x.map((value, i) => [value, y[i]]) },
        { type: "scatter", color: INK, symbol: "rect", symbolSize: [1, 8], symbolOffset: [0, -4], tooltip: { show: false }, data: rug.map(value => [value, low - room]) },
        ...(widths.length ? [band(edge(-1), edge(1))] : []),
      ],
    });
  }
}

const component = a => `component ${a + 1}${a < data.explainedX?.length ? ` (${brief(100 * data.explainedX[a], 2)}% of X)` : ""}`;
const reaching = limit => ({ min: 0, max: ({ max }) => (limit > max ? Number((1.2 * limit).toPrecision(2)) : null) });
const LIMIT = "Dashed: the 95% limit; about one ordinary new row in twenty lies beyond it.";

function rowSpaceCharts() {
  const [t2Limit, qLimit] = data.limits ?? [];
  const numbers = data.t2.map((_, i) => i + 1);
  const hasQ = data.q.length > 0 && data.explainedX.reduce((sum, share) => sum + share) < 1 - 1e-9;
  const excess = i => Math.max(t2Limit ? data.t2[i] / t2Limit : 0, hasQ ? data.q[i] / qLimit : 0);
  const points = (x, y, lines) => rows(data.labels, x, y, lines, excess);
  const [first, second] = data.scores;
  const scores = data.classes ? (x, y, lines) => byClass(data.classes, classOf(data), data.labels, x, y, lines) : points;
  plot(figure("Scores", `Rows that lie close together look alike to the model.${data.classes ? "" : " Orange: beyond a T² or Q limit."}`), second
    ? { ...scores(first, second, [{ xAxis: 0 }, { yAxis: 0 }]), xAxis: across(component(0)), yAxis: up(component(1)) }
    : { ...scores(numbers, first, [{ yAxis: 0 }]), xAxis: across("row, in order"), yAxis: up(component(0)) });
  const which = data.distancesHeldOut ? "Each row when held out." : "Fitted values, which may lie closer than new rows.";
  if (hasQ) {
    plot(figure("T² against Q", `${which} Right: extreme. High: unlike the rest. ${LIMIT}`), {
      ...points(data.t2, data.q, [...(t2Limit ? [{ xAxis: t2Limit }] : []), { yAxis: qLimit }]), xAxis: across("Hotelling's T²", reaching(t2Limit)), yAxis: up("Q", reaching(qLimit)),
    });
  } else if (!data.novelty.length) {
    plot(figure("Hotelling's T²", LIMIT), { ...points(numbers, data.t2, t2Limit ? [{ yAxis: t2Limit }] : []), xAxis: across("row, in order"), yAxis: up("T²", reaching(t2Limit)) });
  }
}

function noveltyChart() {
  plot(figure("Novelty", `How unlike the others each row is when held out. ${LIMIT}`), {
    ...rows(data.labels, data.novelty.map((_, i) => i + 1), data.novelty, [{ yAxis: 1 }], i => data.novelty[i]), xAxis: across("row, in order", { min: 0 }), yAxis: up("novelty", reaching(1)),
  });
}

/** A row with an unseen level has an infinite novelty, which no axis can show. */
const finiteOnes = values => values.map((_, i) => i).filter(i => Number.isFinite(values[i]));
const offChart = values => (values.includes("Infinity") ? " Rows with an unseen level are outside the model, and off the chart." : "");

function testNoveltyChart({ labels, novelty }) {
  const known = finiteOnes(novelty);
  if (!known.length) return;
  plot(figure("Test rows: novelty", `How unlike the training rows each one is. ${LIMIT}${offChart(novelty)}`, true), {
    ...rows(known.map(i => labels[i]), known.map(i => i + 1), known.map(i => novelty[i]), [{ yAxis: 1 }], k => novelty[known[k]]),
    xAxis: across("test row, in order", { min: 0, minInterval: 1 }), yAxis: up("novelty", reaching(1)),
  });
}

/** Samples are evenly spaced in their order, and the axis names their dates or numbers. */
function controlChart({ response, labels, at, values, unit, limit, begins, step }) {
  const known = finiteOnes(values);
  if (!known.length) return;
  const ofErrors = response !== undefined;
  const line = (yAxis, type) => ({ yAxis, lineStyle: { type } });
  const lines = ofErrors ? [line(0, "solid"), ...[-1, 1].flatMap(sign => [line(2 * sign * unit, "dotted"), line(sign * limit, "dashed")])] : [line(limit, "dashed")];
  const points = rows(known.map(i => labels[i]), known, known.map(i => values[i]), lines, k => Math.abs(values[known[k]]) / limit);
  if (begins !== undefined) points.series[0].markArea = { silent: true, itemStyle: { color: ORANGE, opacity: 0.08 }, data: [[{ xAxis: begins - 0.5 }, { xAxis: values.length }]] };
  const caption = (ofErrors ? `Dotted: two usual errors of ${brief(unit, 3)}. Dashed: three.` : LIMIT)
    + (begins === undefined ? " No drift was found." : " The shading starts where the drift begins.")
    + (step > 1 ? ` One sample in ${step} is drawn.` : "") + offChart(values);
  const xAxis = across(`samples in the order of ${data.orderedBy}`, { min: -1, max: values.length, minInterval: 1 });
  xAxis.axisLabel.formatter = i => clip(at[i] ?? "", 20);
  const room = Number((1.2 * limit).toPrecision(2));
  const reach = ofErrors ? { min: ({ min }) => (min > -room ? -room : null), max: ({ max }) => (max < room ? room : null) } : reaching(limit);
  const yAxis = up(ofErrors ? "predicted − observed" : "novelty", reach);
  Object.assign(yAxis.axisLabel, ofErrors ? { showMinLabel: false, showMaxLabel: false } : {});
  plot(figure(`${ofErrors ? `Errors of ${data.responses[response]}` : "Novelty"} along ${data.orderedBy}`, caption, true), {
    ...points, xAxis, yAxis,
    describe: ({ dataIndex: k }) => `${labels[known[k]]}, ${at[known[k]]}: ${brief(values[known[k]])}`,
  });
}

function draw(r) {
  clearPlots();
  data.control?.filter(chart => (chart.response ?? r) === r).forEach(controlChart);
  if (data.test) predictionCharts(data.test, r, "Test rows", "test", "Rows that took no part in the fit.");
  if (data.test && !data.control) testNoveltyChart(data.test);
  if (data.observed && data.heldOut) predictionCharts(data, r, "Validation", "held-out", "Each row as predicted by a model that had not seen it.");
  if (data.observed && !data.heldOut) predictionCharts(data, r, "Training rows", "fitted", "Fitted values, which flatter the model.");
  if (data.spectra) spectrumCharts();
  importanceChart(r);
  if (data.mse && data.mse.length * data.mse[0].length > 1) errorChart(r);
  if (data.novelty?.length) noveltyChart();
  if (data.scores?.length) rowSpaceCharts();
  if (data.coefficients) {
    const levels = data.inputs.length > data.predictors.length ? " Of a category, only differences between levels count." : "";
    const bands = data.margins[r] ? " With 95% jackknife intervals, which are only a rough guide." : "";
    const caption = `Change in ${regressed(r)} per unit of each ${data.preprocessed ? "preprocessed " : ""}predictor.${levels}${bands}`;
    byPredictor("Coefficients", caption, data.coefficientNames, [{ values: data.coefficients[r], margins: data.margins[r] }], 0, !data.curves);
  }
  if (data.curves) curveCharts(r);
  if (data.loadings?.length) {
    const lines = data.loadings.map((values, a) => ({ name: component(a), values, style: stroke(a) }));
    byPredictor("Loadings", "The patterns in the predictors that the first components stand for.", data.coefficientNames, lines, 0);
  }
  if (data.vip?.length) byPredictor("Variable importance (VIP)", "Above the dashed line, a predictor matters more than the average one.", data.inputs, [{ values: data.vip }], 1);
  showPlots();
}

const chooser = document.getElementById("response");
if (chooser) chooser.selectedIndex = data.opensOn;
chooser?.addEventListener("change", () => draw(chooser.selectedIndex));
window.addEventListener("resize", showPlots);
for (const event of ["beforeprint", "afterprint"]) {
  window.addEventListener(event, () => {
    document.body.classList.toggle("printing", event === "beforeprint");
    showPlots();
  });
}
draw(data.opensOn);
