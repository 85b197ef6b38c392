"use strict";
(function () {
  const COLOURS = ["#3b6fc4", "#d9730d", "#1a7f4b", "#b42318", "#7a4fb5", "#0e9aa7", "#c2409a",
                   "#8a6d1f", "#1d2430"];
  const GREY = "#b4bbc7";
  const GRID = "rgba(88, 98, 115, 0.1)";
  const RULE = "#586273";

  function number(value, digits) {
    const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
    const rounded = Number(value.toPrecision(digits));
    return plain ? String(rounded) : rounded.toExponential().replace("+", "");
  }

  // ECharts' own log axis has ticks at whole decades only. So logarithms are plotted on a bare
  // linear axis, and its round ticks are drawn as rules. A narrow range needs no logarithms.
  function prepare(axis, values) {
    const positive = values.filter((value) => value > 0);
    const low = Math.min(...positive);
    const high = Math.max(...positive);
    if (axis.scale !== "LOG" || !(high > 4 * low)) return;
    const decades = Math.log10(high / low);
    const steps = decades < 1.2 ? [1, 2, 3, 5, 7] : decades < 3 ? [1, 2, 5] : [1];
    axis.range = [Math.log10(low) - decades / 50, Math.log10(high) + decades / 50];
    axis.ticks = [];
    for (let power = Math.floor(axis.range[0]); power <= axis.range[1]; power++) {
      if (power % Math.ceil(decades / 8) === 0) {
        axis.ticks.push(...steps.map((step) => step * 10 ** power));
      }
    }
    axis.ticks = axis.ticks.filter(
        (tick) => Math.log10(tick) >= axis.range[0] && Math.log10(tick) <= axis.range[1]);
  }

  // Regions take the place of the x axis's ticks, as chromosomes do.
  function divide(axis, regions) {
    const end = regions.at(-1).to;
    axis.range = [-end / 200, end + end / 200];
    axis.divided = true;
  }

  function regionRules(regions) {
    const end = regions.at(-1).to;
    const borders = regions.slice(1).map((region) => ({
      xAxis: region.from, lineStyle: {color: GREY, type: "solid"}, label: {show: false},
    }));
    const names = regions.filter((region) => region.to - region.from > end / 80).map((region) => ({
      name: region.name, xAxis: (region.from + region.to) / 2, lineStyle: {color: "transparent"},
      label: {position: "start", color: "#6e7079", distance: 8},
    }));
    return [...borders, ...names];
  }

  function position(axis, value) {
    if (value === null || !axis.ticks) return value;
    return value > 0 ? Math.log10(value) : null;
  }

  function axisOption(axis) {
    const bare = Boolean(axis.ticks || axis.divided);
    return {
      type: "value", name: axis.name, nameLocation: "middle", scale: axis.scale !== "WHOLE",
      minInterval: axis.scale === "WHOLE" ? 1 : 0, min: axis.range?.[0], max: axis.range?.[1],
      axisLine: {onZero: false}, axisTick: {show: false},
      splitLine: {show: !bare, lineStyle: {color: GRID}},
      axisLabel: {show: !bare, hideOverlap: true, formatter: (tick) => number(tick, 6)},
    };
  }

  function rules(chart) {
    const ticks = (axis, key) => (axis.ticks ?? []).map((tick) => ({
      name: number(tick, 1), [key]: Math.log10(tick), lineStyle: {color: GRID, type: "solid"},
      label: {position: key === "yAxis" && chart.falling ? "end" : "start", color: "#6e7079",
              distance: 8},
    }));
    // The first of two marks lies to the right, and has its label there, so that they never collide.
    const marks = chart.marks.map((mark, i) => ({
      name: mark.label, xAxis: position(chart.x, mark.x),
      label: {position: i < chart.marks.length - 1 ? "insideEndBottom" : "insideEndTop"},
    }));
    const regions = chart.regions ? regionRules(chart.regions) : [];
    return [...ticks(chart.x, "xAxis"), ...ticks(chart.y, "yAxis"), ...marks, ...regions];
  }

  function diagonal(chart) {
    if (chart.lines[0].type !== "scatter" || chart.regions) return [];
    const ends = [Math.min(...chart.x.values), Math.max(...chart.x.values)];
    return [{type: "line", color: RULE, lineStyle: {type: "dashed", width: 1}, symbol: "none",
             silent: true, data: ends.map((end) => [end, end])}];
  }

  // An element, not a string: ECharts would read a string as HTML, and names are users' text.
  function tooltip(chart, item) {
    const line = chart.lines[item.seriesIndex];
    const element = document.createElement("div");
    element.style.cssText = "white-space:pre-wrap;max-width:24rem;overflow-wrap:anywhere";
    const value = number(line.values[item.dataIndex], 6);
    element.textContent = line.labels ? `${line.labels[item.dataIndex]}\n${line.name} ${value}` :
        `${line.name}\n${value} at ${chart.x.name} ${number(chart.x.values[item.dataIndex], 6)}`;
    return element;
  }

  function series(chart, line, index) {
    const dots = line.type === "scatter";
    const crowded = line.values.length > (dots ? 300 : 30);
    return {
      type: line.type ?? "line", name: line.name, z: line.faint ? 2 : 3,
      color: line.faint ? GREY : COLOURS[index % COLOURS.length],
      lineStyle: {width: line.faint ? 1 : 2}, emphasis: {focus: "series"}, barGap: 0,
      symbol: "circle", showAllSymbol: true, itemStyle: {opacity: dots ? 0.5 : 1},
      symbolSize: (crowded ? 2 : 5) + (dots ? 2 : 0) - (line.faint ? 1 : 0),
      data: line.values.map((y, i) => [position(chart.x, chart.x.values[i]), position(chart.y, y)]),
      markLine: index > 0 ? undefined : {
        silent: true, symbol: "none", lineStyle: {color: RULE}, precision: 12, z: 1,
        label: {position: "insideEndTop", formatter: (rule) => rule.name}, data: rules(chart),
      },
    };
  }

  for (const element of document.querySelectorAll("[data-chart]")) {
    const chart = JSON.parse(element.dataset.chart);
    const named = chart.lines.filter((line) => !line.faint).map((line) => line.name);
    prepare(chart.x, chart.x.values);
    prepare(chart.y, chart.lines.flatMap((line) => line.values));
    if (chart.regions) {
      divide(chart.x, chart.regions);
      element.parentElement.classList.add("wide");
    }
    const plot = echarts.init(element);
    plot.setOption({
      animation: false,
      grid: {left: 72, right: 24, top: named.length > 1 ? 36 : 12, bottom: 48},
      legend: {type: "scroll", show: named.length > 1, data: named,
               formatter: (name) => echarts.format.truncateText(name, 200, "12px sans-serif")},
      tooltip: {trigger: "item", confine: true, formatter: (item) => tooltip(chart, item)},
      xAxis: {...axisOption(chart.x), nameGap: 28, inverse: Boolean(chart.falling)},
      yAxis: {...axisOption(chart.y), nameGap: 56},
      series: [...chart.lines.map((line, index) => series(chart, line, index)), ...diagonal(chart)],
    });
    new ResizeObserver(() => plot.resize()).observe(element);
  }
})();
