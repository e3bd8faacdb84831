"""The samples that ship with the program, and the setup of the paper that it reproduces."""

import dataclasses
from typing import Any, NamedTuple

from ..analysis.methods.barnes import Barnes
from ..chart.fading import FADE
from ..chart.layers import default_layers
from ..geo.projection import SPHERE
from ..lab.convergence import PAPER_REGION, PAPER_STEP
from ..model.crs import LONLAT, is_lonlat
from ..model.errors import InputError
from ..model.read_options import ReadOptions
from ..model.selection import Selection, VariableSelection
from ..model.shipped import shipped
from ..state.changes import replaced
from ..state.settings import FieldSettings, Settings, View
from ..state.store import DataStore
from .defaults import default_settings, fitted_to_view


class Sample(NamedTuple):
    """A data file that ships with the program, and the settings that show it well."""

    title: str
    file: str
    selection: Selection
    method: Barnes
    #: Other settings, by their dotted paths.
    other_settings: dict[str, Any] = {}  # noqa: RUF012
    #: A second field, which takes the colours.
    beneath: FieldSettings | None = None

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions((str(shipped("sample_data") / self.file),))


_NORTH_AMERICA = View(
    name="lambert",
    crs=f"+proj=lcc +lat_1=33 +lat_2=58 +lat_0=47 +lon_0=-100 {SPHERE}",
    x=0,
    y=3e5,
    width=6.2e6,
    height=5.2e6,
)
#: The dense part of that network.
_UNITED_STATES = dataclasses.replace(_NORTH_AMERICA, x=3e5, y=-6.5e5, width=4.5e6, height=2.7e6)
SAMPLES = {
    "surface-chart": Sample(
        title="A surface chart: isobars, temperature and wind",
        file="north_america_1995.csv.gz",
        selection=Selection("sea-level pressure", "1995-03-18T21:00"),
        method=Barnes(1.5, "optimized"),
        other_settings={
            "view": _UNITED_STATES,
            "wind": "barbs",
            "layers": default_layers() - {"values"},
            "field.pen.width": 1.8,
        },
        beneath=FieldSettings(VariableSelection("temperature"), Barnes(1.0), isolines=False),
    ),
    "north-america": Sample(
        title="North America, 18 March 1995",
        file="north_america_1995.csv.gz",
        selection=Selection("sea-level pressure", "1995-03-18T00:00"),
        method=Barnes(2.0, "optimized"),
        other_settings={"view": _NORTH_AMERICA, "field.style.isoline_interval": 2.0},
    ),
    "raw": Sample(
        title="North America with its gross errors",
        file="north_america_1995_raw.csv",
        selection=Selection("sea-level pressure"),
        method=Barnes(1.5),
        other_settings={
            "view": _NORTH_AMERICA,
            "field.style.isoline_interval": 2.0,
            "layers": default_layers() | {"suspects"},
        },
    ),
    "europe": Sample(
        title="Europe (synthetic)",
        file="synthetic_europe.csv",
        selection=Selection("pressure"),
        method=Barnes(1.0),
    ),
    "global": Sample(
        title="The globe (synthetic)",
        file="synthetic_global.csv",
        selection=Selection("pressure"),
        method=Barnes(3.5),
    ),
    "plateau": Sample(
        title="A plateau on an isoline (synthetic)",
        file="synthetic_plateau.csv",
        selection=Selection("pressure"),
        method=Barnes(0.75, "convolution"),
        other_settings={
            "field.geometry": "plane",
            "field.style.isoline_interval": 2.0,
            "layers": default_layers() - {FADE},
        },
    ),
    "soundings": Sample(
        title="Soundings (synthetic)",
        file="synthetic_soundings.csv",
        selection=Selection("height", level=500),
        method=Barnes(3.0),
    ),
}
#: The chart that is drawn when no file is named, and the single field that flags about a variable start from.
FIRST_SAMPLE = "surface-chart"
PLAIN_SAMPLE = "north-america"


def sample_settings(store: DataStore, name: str) -> Settings:
    """Return the settings of one of `SAMPLES`."""
    sample = SAMPLES[name]
    settings = default_settings(store, sample.read_options, sample.selection, sample.method)
    for path, value in sample.other_settings.items():
        settings = replaced(settings, path, value)
    if sample.beneath:
        settings = dataclasses.replace(settings, fields=(settings.field, sample.beneath), coloured_field=1)
    return fitted_to_view(settings, store)


def paper_setup(settings: Settings, crs: str | None) -> Settings:
    """Return the settings with the grid, the map, the method and the RMSE box of Zürcher (2023)."""
    if not is_lonlat(crs):
        raise InputError("The paper's setup is a map of Europe in degrees; open data with longitude and latitude.")
    view = View("plate-carree", LONLAT, x=11.5, y=53.25, width=75, height=37.5)
    settings = dataclasses.replace(settings, view=view, step=PAPER_STEP, convergence_region=PAPER_REGION, stage=None)
    settings = dataclasses.replace(settings, layers=settings.layers - {FADE})  # the paper's figures are not faded
    return settings.with_field(method=Barnes(1.0, "optimized"), geometry="plane", guess=None)
