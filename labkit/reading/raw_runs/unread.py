"""Raw formats that labkit knows and does not read, so that each is refused by its own name."""

import re
from pathlib import PurePath

from labkit.files.source import InputFile

CONVERT = "Export it as ANDI netCDF (AIA, .cdf), or convert it to mzML with ProteoWizard's msconvert."
_CLASSIC = "Export it as classic ANDI netCDF (netCDF-3), or as mzML."
_HDF5 = b"\x89HDF\r\n\x1a\n"
_NETCDF4_MARKS = (b"_NCProperties", b"_Netcdf4Dimid", b"DIMENSION_LIST", b"scan_acquisition_time")
_BY_START = (
    (rb"CDF\x05", "64-bit netCDF (CDF-5)", _CLASSIC),
    (rb"\x01\xa1F\x00i\x00n\x00n\x00", "a Thermo .raw file", CONVERT),
    (
        rb"(\x018|\x02(30|31|81)|\x03(130|131|179|181))\x00",
        "an Agilent detector signal (.ch or .uv)",
        "Export it as ANDI netCDF (AIA, .cdf), or use the run's Report.TXT.",
    ),
    (rb"(?s).{0,400}<mzData[\s>]", "mzData, which mzML has replaced", "Convert it to mzML."),
)
_BY_SUFFIX = {
    ".qgd": "a Shimadzu GCMSsolution data file",
    ".gcd": "a Shimadzu GC data file",
    ".peg": "a LECO ChromaTOF data file",
    ".sms": "a Varian data file",
    ".xms": "a Varian or Bruker data file",
    ".wiff": "a Sciex data file",
}
_MASSHUNTER = ("msscan.bin", "mspeak.bin", "msprofile.bin")


def why_unread(source: InputFile) -> str | None:
    """The cause to give, if the file is one of these."""
    if known := _identified(source):
        name, advice = known
        return f"is {name}, a format that labkit does not read. {advice}"
    return None


def _identified(source: InputFile) -> tuple[str, str] | None:
    head = source.data[:1000]
    path = PurePath(source.name.lower())
    if head.startswith(_HDF5):
        if path.suffix in (".mzmlb", ".mz5"):
            return f"{path.suffix[1:].replace('ml', 'ML')} (HDF5)", "Convert it to mzML."
        is_netcdf = path.suffix in (".cdf", ".nc") or any(mark in source.data for mark in _NETCDF4_MARKS)
        return "netCDF-4 (HDF5)" if is_netcdf else "HDF5", _CLASSIC
    for start, name, advice in _BY_START:
        if re.match(start, head):
            return name, advice
    if head.startswith(b"\x1f\x8b") and PurePath(path.stem).suffix in (".mzml", ".mzxml", ".cdf"):
        return "a run packed with gzip", "Unpack it first."
    # These have no published signature, so they go by their names. A text file of such a name is not one of them.
    if b"\x00\x00\x00" in head and path.suffix in _BY_SUFFIX:
        return _BY_SUFFIX[path.suffix], CONVERT
    if path.name in _MASSHUNTER:
        return "MassHunter's own raw data", CONVERT
    return None
