import pytest

from labkit import InputError
from labkit.method import bundled
from labkit.ozone.method import ozone_method
from labkit.reading.methods import read_method
from labkit.reading.scenarios import scenario
from labkit.tga.method import tga_method
from tests.support import FIXTURES, ROOT


def test_every_bundled_setting_has_a_source():
    for method in [
        *map(tga_method, bundled("tga")),
        *(scenario(name).method for name in bundled("scenario")),
        ozone_method(),
    ]:
        assert set(method.sources) == set(method.settings.model_dump())


def test_an_edited_copy_cannot_pass_for_the_bundled_method(write):
    text = (ROOT / "methods" / "dpr-55c.toml").read_text("utf-8").replace("= 660", "= 300")
    method = tga_method(read_method(write("mine.toml", text), "tga"))
    assert (method.name, method.changed) == ("dpr-55c (modified)", {"fixed_hold_min": 660})
    assert "mine.toml" in method.sources["fixed_hold_min"]


def test_a_version_1_file_opens():
    method = tga_method(read_method(FIXTURES / "v1" / "method.toml", "tga"))
    assert (method.settings.hold_temperature_c, method.settings.final_hold_min) == (114, 15)
    assert scenario(FIXTURES / "v1" / "scenario.toml").settings.hours == 48


@pytest.mark.parametrize(
    ("choice", "settings", "cause"),
    [
        ("dpr115", {}, "Did you mean 'dpr-115c'"),
        (None, {"hold_temperature": "120"}, "Did you mean 'hold_temperature_c'"),
        (None, {"stability_percent": "-1"}, "greater than 0"),
        (None, {"stability_basis": "final"}, "'initial' or 'current'"),
        (ROOT / "methods" / "field.toml", {}, "is a scenario file"),
    ],
)
def test_mistakes_are_explained(choice, settings, cause):
    with pytest.raises(InputError, match=cause):
        tga_method(read_method(choice, "tga"), settings)
