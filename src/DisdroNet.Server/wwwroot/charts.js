// Stands between Plotly.Blazor and Plotly, and makes a page's charts against time zoom together.
{
  let plotly;

  // Each such chart keeps the span that the server gave it, and the user's zoom. The zoom so ends with the last of them.
  const linked = () => [...document.querySelectorAll("[data-zooms-together] .js-plotly-plot")].filter(chart => chart.span);
  const zoomNow = () => linked().find(chart => chart.zoom)?.zoom;
  const toTime = text => new Date(`${text.replace(" ", "T")}${text.includes(" ") ? "Z" : ""}`);
  const overlap = (one, other) => toTime(one[0]) < toTime(other[1]) && toTime(other[0]) < toTime(one[1]);

  function zoomAll(zoom) {
    for (const chart of linked()) {
      chart.zoom = zoom;
      plotly.relayout(chart, { "xaxis.range": [...zoom ?? chart.span] });
    }
  }

  // A drag reports each end by itself and a double click asks for autorange, so neither is mistaken for what zoomAll does.
  function follow(chart, change) {
    if (change["xaxis.autorange"]) zoomAll(undefined);
    else if ("xaxis.range[0]" in change || "xaxis.range[1]" in change) zoomAll([...chart.layout.xaxis.range]);
  }

  // Plotly loads late, and is then asked to draw every chart that waited. It throws for one whose page has gone, and the rest would stay blank.
  const ifPresent = act => (id, ...rest) => document.getElementById(id) && act(id, ...rest);

  const inStep = draw => async (id, data, layout, config, ...rest) => {
    const chart = document.getElementById(id);
    if (!chart.closest("[data-zooms-together]")) return draw(id, data, layout, config, ...rest);

    // A live redraw keeps the zoom. A chart that moves to another time altogether, such as another event, ends it.
    const span = [...layout.xaxis.range];
    if (chart.span && !overlap(chart.span, span)) linked().forEach(other => other.zoom = undefined);
    Object.assign(chart, { span, zoom: zoomNow() });
    Object.assign(layout.xaxis, { range: [...chart.zoom ?? span], uirevision: false });
    await draw(id, data, layout, { ...config, doubleClick: "autosize" }, ...rest);
    chart.removeAllListeners?.("plotly_relayout");
    chart.on?.("plotly_relayout", change => follow(chart, change));
  };

  let guarded;
  Object.defineProperty(window, "Plotly", {
    get: () => guarded,
    set(loaded) {
      plotly = loaded;
      guarded = { ...plotly, newPlot: ifPresent(inStep(plotly.newPlot)), react: ifPresent(inStep(plotly.react)), purge: ifPresent(plotly.purge) };
    },
  });

  // Returns the ends of what was zoomed to, or none.
  disdronet.endZoom = () => {
    const zoom = zoomNow() ?? [];
    zoomAll(undefined);
    return zoom.map(toTime);
  };
}
