"""One description of a chart serves both the report's picture and the workbench."""

import html

import numpy as np
import pytest

import labkit
from labkit.render.chart import Curve, numbered
from labkit.render.drawing import render_figure
from labkit.reporting.sections.tga import hold_figures, runs_figure
from labkit.web.charts import page_of
from tests.support import closed_form, drying, table_text


@pytest.mark.parametrize("count", [801, 9_999, 10_000])
def test_thinning_keeps_the_ends_a_spike_and_a_gap(count):
    x, y = np.arange(float(count)), np.zeros(count)
    y[100:300], y[301], y[-2] = np.nan, 9, -9
    thin = Curve(numbered(0, "run"), x, y).thinned(400)
    assert len(thin.x) <= 802
    assert {0, 301, count - 2, count - 1} <= set(thin.x)
    assert np.isnan(thin.y).any()


def test_the_picture_and_the_page_show_the_same_runs_and_endpoints(write):
    result = labkit.ep([write(name, table_text(drying(loss=40))) for name in ("_a.csv", "b.csv")])
    figures = [runs_figure(result), *hold_figures(result)]
    for figure, (chart,) in zip(figures, page_of(figures)[-1], strict=True):
        picture = html.unescape(render_figure(figure).decode())
        assert [group["name"] for group in chart["groups"]] == ["_a.csv", "b.csv"]
        for text in ("_a.csv", "b.csv", *(panel["label"] for panel in chart["panels"])):
            assert f">{text}</text>" in picture
        (mass,) = (panel for panel in chart["panels"] if panel["unit"] == "%")
        assert [mark["x"] for mark in mass["marks"]] == pytest.approx([closed_form()[0] + 15] * 2, abs=0.2)
