"""The projections that a map can be viewed in, and choosing one for a network."""

import numpy as np

from ..geo.conformal import fit_conformal
from ..geo.projection import SPHERE, globe, wrap
from ..geo.region import region_of
from ..model.arrays import Array
from ..model.crs import LONLAT

PROJECTIONS = {
    "plate-carree": "Plate carrée",
    "lambert": "Lambert conformal",
    "mercator": "Mercator",
    "transverse-mercator": "Transverse Mercator",
    "north-polar": "North polar stereographic",
    "south-polar": "South polar stereographic",
    "equal-earth": "Equal Earth",
    "globe": "Globe",
}
#: The name of the view that draws the stations' own coordinates as they are.
NATIVE = "native"
#: The projections that show the whole Earth.
WORLD_MAPS = ("plate-carree", "equal-earth")

#: The best projection is polar above the first latitude, Lambert's above the second, and else Mercator's.
_POLAR_LATITUDE = 72
_MIDDLE_LATITUDE = 20
#: The latitudes between which a projection's scale stays usable.
_USABLE_LATITUDES = {"mercator": (-75, 80), "lambert": (-15, 90), "north-polar": (15, 90), "south-polar": (-90, -15)}
#: Transverse Mercator stays usable up to this many degrees from its central meridian.
_USABLE_LONGITUDE = 65
#: A network that spans more degrees of latitude is cropped to the usable ones.
_TALL_NETWORK = 60
_HIGHEST_TRUE_SCALE_LATITUDE = 70
#: A worldwide network has no middle, so its globe faces the North Atlantic.
_GLOBE_CENTRE = -20, 30


def best_projection(latitude: Array, worldwide: bool) -> str:
    """Return the name of the projection that suits a network at these latitudes."""
    if worldwide:
        return "equal-earth"
    middle = float(np.median(latitude))
    if abs(middle) > _POLAR_LATITUDE:
        return "north-polar" if middle > 0 else "south-polar"
    return "lambert" if abs(middle) > _MIDDLE_LATITUDE else "mercator"


def crs_for(name: str, longitude: Array, latitude: Array, worldwide: bool) -> str:
    """Return the CRS of one of `PROJECTIONS`, centred on some positions."""
    centre_longitude, centre_latitude = region_of(longitude, latitude).centre
    if name == "plate-carree":
        return LONLAT
    if name == "globe":
        return globe(*_GLOBE_CENTRE) if worldwide else globe(centre_longitude, centre_latitude)
    if name == "lambert":
        if worldwide:
            return f"+proj=lcc +lat_1=40 +lat_0=40 {SPHERE}"
        return fit_conformal(name, longitude, latitude).crs
    meridian = 0.0 if worldwide else round(float(wrap(centre_longitude)), 2)
    true_scale_latitude = 0 if worldwide else min(abs(centre_latitude), _HIGHEST_TRUE_SCALE_LATITUDE)
    definitions = {
        "mercator": f"merc +lat_ts={true_scale_latitude:.0f}",
        "transverse-mercator": "tmerc",
        "north-polar": "stere +lat_0=90 +lat_ts=70",
        "south-polar": "stere +lat_0=-90 +lat_ts=-70",
        "equal-earth": "eqearth",
    }
    return f"+proj={definitions[name]} +lon_0={meridian} {SPHERE}"


def drawable_mask(name: str, longitude: Array, latitude: Array, worldwide: bool) -> Array:
    """Return which positions a view should be fitted to.

    A large network loses those that the projection throws towards infinity. A small one keeps them all.
    """
    south, north = _USABLE_LATITUDES.get(name, (-90, 90))
    usable = (latitude >= south) & (latitude <= north)
    if name == "transverse-mercator" and worldwide:
        usable = np.abs(wrap(longitude)) < _USABLE_LONGITUDE
    nearly_all_usable = usable.mean() >= 0.999
    needs_cropping = worldwide or (np.ptp(latitude) > _TALL_NETWORK and not nearly_all_usable)
    return usable if needs_cropping and usable.any() else np.ones_like(usable)
