"""Finding things on a Bokeh canvas."""

_PLACE = """([name, x, y]) => {
  const view = [...Bokeh.index].find((root) => root.model.name === name);
  view.el.scrollIntoView({block: "nearest"});
  const box = view.el.getBoundingClientRect();
  return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)];
}"""


def wait_for_charts(page, count):
    page.wait_for_function(
        """(count) => window.Bokeh
          && [...Bokeh.index].filter((view) => view.frame).length === count
          && Bokeh.documents.every((page) => page.is_idle)""",
        arg=count,
    )


def place_of(page, chart, x, y):
    """Where a point in a chart's data units is in the window."""
    return page.evaluate(_PLACE, [chart, float(x), float(y)])
