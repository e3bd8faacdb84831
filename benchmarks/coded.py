"""The time that reading an hour of the world's METAR bulletins takes, against MetPy's parser."""

import gzip
import io
from collections.abc import Callable, Iterator
from unittest import mock

from harness import DATA, Work, no_warm_up, our_setup, peer_setup, required, side_by_side
from results import Result

import barnes_viewer as bv

BULLETINS = DATA / "coded" / "metar_2020010600.wmo.gz"


def metpy_reader() -> Callable[[], object]:
    """Return a call of MetPy's parser. Its text is unpacked and its station table built beforehand; ours are not."""
    import airportsdata
    from metpy.io import metar, station_data

    stations = {
        icao: station_data.Station(
            id=icao,
            synop_id=0,
            name=airport["name"],
            state=airport["subd"],
            country=airport["country"],
            longitude=airport["lon"],
            latitude=airport["lat"],
            altitude=0.3048 * airport["elevation"],
            source="airportsdata",
        )
        for icao, airport in airportsdata.load().items()
    }
    text = gzip.decompress(BULLETINS.read_bytes()).decode("latin-1")

    def read() -> object:
        # parse_metar_file takes no station table, and would download one.
        with mock.patch.dict(vars(station_data.station_info), tables=stations):
            return metar.parse_metar_file(io.StringIO(text, newline=None), year=2020, month=1)

    return read


def read_bulletins() -> bv.Stations:
    return bv.read_stations(BULLETINS, value="temperature", month="2020-01")


def measure() -> Iterator[Result]:
    """Compare the whole way from the file to stations with positions."""
    required(BULLETINS)
    works = Work(read_bulletins, our_setup()), Work(metpy_reader(), peer_setup(), no_warm_up)
    yield side_by_side("an hour of METAR bulletins | MetPy's parse_metar_file", *works, target=3, rounds=3)
