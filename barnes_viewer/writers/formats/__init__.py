"""The data formats. To add one, write its module and list it here."""

from ..data_format import DataFormat
from . import geojson, geotiff, netcdf, station_csv

DATA_FORMATS: list[DataFormat] = [
    netcdf.FORMAT,
    geotiff.FORMAT,
    geojson.FORMAT,
    station_csv.FORMAT,
]
