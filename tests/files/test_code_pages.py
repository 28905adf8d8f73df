"""Small tables, as each country's Windows and the Mac save them."""

import pytest

from labkit.files.decoding import GUESSED_ENCODINGS, decode


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("name,%\n甲苯,50\n二甲苯,25\n丙酮,5", "gbk"),  # these bytes are valid Korean too
        ("時間(min),溫度(℃),質量(mg)", "big5"),
        ("name,%\n甲苯,50", "big5"),
        ("시간(min),온도(℃),질량(mg)", "cp949"),
        ("name,%\n톨루엔,40\n아세톤,10", "cp949"),
        ("Время (мин),Температура (°C),Масса (мг)", "cp1251"),
        ("name,%\nВода,40", "cp1251"),
        ("Χρόνος (min),Θερμοκρασία (°C),Μάζα (mg)", "cp1253"),
        ("Temp (°C),Mass (µg)", "mac_roman"),
        ("name,%\racétone,5\r", "mac_roman"),
        ("name,%\nxylene,≤5\ntoluene,≥0.5\n", "mac_roman"),
        ("Area (m²),Air (µg/m³),Flow (cm³/min)", "cp1252"),
        ("Temp °C\t°C\tµV\tµV/mg", "cp1252"),
        ("name,%\nacetone,5²\n² 5 samples\n", "cp1252"),
        ("# at 20 °C\nname,%\nxylene,²5\n", "cp1252"),
        ("name,%\nÄÖÜ,5\nsolução,3\n", "cp1252"),
    ],
)
def test_a_code_page_is_told_from_a_few_words_and_is_known_to_be_a_guess(text, codec):
    decoded, encoding = decode(text.encode(codec))
    assert decoded == text
    assert encoding in GUESSED_ENCODINGS


@pytest.mark.parametrize(("text", "codec"), [("name,%\n물,40", "cp949"), ("name,%\nrozpouštědlo,40", "cp1250")])
def test_a_code_page_that_cannot_be_told_is_still_known_to_be_a_guess(text, codec):
    assert decode(text.encode(codec))[1] in GUESSED_ENCODINGS


def test_korean_that_is_too_short_to_tell_from_chinese_is_named_as_a_doubt():
    assert "Korean" in decode("name,%\n물,40".encode("cp949"))[1]
    assert decode("name,%\n乙醇,40".encode("gbk"))[1] == "GBK"
