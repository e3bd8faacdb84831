"""The table of quantities: what each is called, its unit, its possible values, and how it may be averaged."""

import enum
import math
from dataclasses import dataclass

from .units import (
    DEPTHS,
    DISTANCES,
    GEOPOTENTIAL_HEIGHTS,
    HEIGHTS,
    PRESSURES,
    RATES,
    SPEEDS,
    TEMPERATURES,
    WATER_DEPTHS,
    can_convert,
    convert_limit,
    convertible_units,
)


class Kind(enum.Enum):
    """How the values of a quantity behave."""

    PLAIN = enum.auto()
    #: It may be negative, and takes no offset when its unit changes.
    DIFFERENCE = enum.auto()
    #: An angle in degrees, of which 0 and 360 are the same.
    DIRECTION = enum.auto()
    #: It is never below 0.
    AMOUNT = enum.auto()


@dataclass(frozen=True)
class Quantity:
    """One row of the table."""

    #: In plain words, as `Description.quantity` holds it.
    name: str
    #: The units that suit it, the usual one first.
    units: tuple[str, ...] = ()
    #: The lowest and the highest possible value in the usual unit, somewhat beyond the records.
    limits: tuple[float, float] = (-math.inf, math.inf)
    kind: Kind = Kind.PLAIN
    #: Column names, CF standard names, and BUFR and METAR elements: in lower case, without accents or separators.
    #: Words such as "mean", "total" and "24 hours" are left out. A unit that a name implies follows a colon.
    names: str = ""
    #: Names that may mean something else, and so count only together with a unit that suits.
    names_with_unit: str = ""

    @property
    def title(self) -> str:
        return self.name[:1].upper() + self.name[1:]

    @property
    def unit(self) -> str:
        """The usual unit, or "" if there is none."""
        return self.units[0] if self.units else ""

    @property
    def is_difference(self) -> bool:
        return self.kind is Kind.DIFFERENCE

    @property
    def is_direction(self) -> bool:
        return self.kind is Kind.DIRECTION

    @property
    def is_amount(self) -> bool:
        return self.kind is Kind.AMOUNT

    def possible_range(self, unit: str) -> tuple[float, float]:
        """Return the lowest and the highest possible value in a unit. One that does not suit sets no limit."""
        if not self.units or not can_convert(self.unit, unit):
            return -math.inf, math.inf
        low, high = (convert_limit(limit, self.unit, unit, self.is_difference) for limit in self.limits)
        return low, high


UNKNOWN = Quantity("")
#: Of anything that has no row of its own: an anomaly, a change in time, an error.
DIFFERENCE = Quantity("difference", kind=Kind.DIFFERENCE)
#: Of anything but the wind, such as waves or a current.
DIRECTION = Quantity("direction", ("°",), (0, 360), Kind.DIRECTION, names="direction")

QUANTITIES = (
    Quantity(
        "air temperature",
        TEMPERATURES,
        (-110, 62),  # aloft it gets colder than at any station
        names="temperature temp temperatur temperatura temperatuur lufttemperatur lampotila teplota t2m 2t tair "
        "airtemp atmp drybulb drybulbtemperature tmean tavg tmed tmpf:°F tmpc:°C tmpk:K tre200s0",
        names_with_unit="t ta tt ttt tmp tas tm tg",
    ),
    Quantity(
        "maximum temperature",
        TEMPERATURES,
        (-95, 62),
        names="tmax maxt tasmax mx2t maxtemp tempmax maximumtemperature maxtemperature temperaturemax txk",
        names_with_unit="tx",
    ),
    Quantity(
        "minimum temperature",
        TEMPERATURES,
        (-95, 62),
        names="tmin mint tasmin mn2t mintemp tempmin minimumtemperature mintemperature temperaturemin tnk",
        names_with_unit="tn",
    ),
    Quantity(
        "dew point",
        TEMPERATURES,
        (-130, 40),
        names="dewpoint dewpointtemperature dewpointtemp dewp dewpt d2m 2d td2m tdew taupunkt taupunkttemperatur "
        "pointrosee puntorocio puntorugiada pontoorvalho dauwpunt dwpf:°F dwpc:°C",
        names_with_unit="td dpt dew",
    ),
    Quantity(
        "dew-point depression",
        TEMPERATURES,
        (-5, 100),
        Kind.DIFFERENCE,
        names="dewpointdepression dewpointspread taupunktdifferenz",
        names_with_unit="dpd",
    ),
    Quantity(
        "water temperature",
        TEMPERATURES,
        (-5, 100),
        names="watertemperature watertemp seatemperature seawatertemperature oceanographicwatertemperature sst wtmp "
        "wassertemperatur",
    ),
    Quantity("potential temperature", ("K", "°C", "°F"), (180, 3000), names="potentialtemperature thta:K"),
    Quantity(
        "sea-level pressure",
        PRESSURES,
        (850, 1100),
        names="sealevelpressure pressuresealevel pressurereducedsealevel mslpressure pressuremsl mslp slp pmsl "
        "prmsl pp0qffs0 qff pmer pressionmer pressionniveaumer presionnivelmar",
        names_with_unit="msl psl",
    ),
    Quantity(
        "altimeter setting",
        PRESSURES,
        (850, 1100),
        names="altimetersetting altimetersettingqnh altimeter qnh",
        names_with_unit="alti altim",
    ),
    Quantity(
        "station pressure",
        PRESSURES,
        (300, 1100),
        names="stationpressure stationlevelpressure surfacepressure surfaceairpressure noncoordinatepressure qfe "
        "psfc prestas0 stationsdruck pressionstation",
        names_with_unit="sp ps stp",
    ),
    Quantity(
        "pressure",  # at the station, at sea level or aloft
        PRESSURES,
        (0, 1100),
        names="pressure pres press druck luftdruck pression presion pressione pressao luchtdruk cisnienie",
        names_with_unit="p pp",
    ),
    Quantity(
        "pressure tendency",
        PRESSURES,
        (-100, 100),
        Kind.DIFFERENCE,
        names="pressuretendency pressurechange tendencypressure ptdy drucktendenz",
    ),
    Quantity(
        "wind speed",
        SPEEDS,
        (0, 170),  # a jet stream's
        Kind.AMOUNT,
        names="windspeed windspd wspd wdsp awnd si10 ws10 windgeschwindigkeit vitessevent velocidadviento "
        "velocitavento velocidadevento windsnelheid sknt:kt",
        names_with_unit="ff ws wind speed vent viento vento",
    ),
    Quantity(
        "wind gust",
        SPEEDS,
        (0, 120),
        Kind.AMOUNT,
        names="gust gusts windgust gustspeed windgustspeed windspeedgust boe windboe windspitze rafale rafales "
        "racha raffica rajada windstoot",
        names_with_unit="gst fx",
    ),
    Quantity(
        "wind direction",
        ("°",),
        (0, 360),
        Kind.DIRECTION,
        names="winddirection windfromdirection winddir winddeg wdir drct windrichtung directionvent direccionviento "
        "direzionevento direcaovento windrichting vindriktning vindretning kierunekwiatru dkl010z0 "
        "winddirec winddirectiondegrees",
        names_with_unit="dd ddd wd",
    ),
    Quantity(
        "eastward wind",
        SPEEDS,
        (-170, 170),
        names="eastwardwind uwind windu uwnd ugrd u10 u10m 10u ucomponentwind zonalwind",
        names_with_unit="u",
    ),
    Quantity(
        "northward wind",
        SPEEDS,
        (-170, 170),
        names="northwardwind vwind windv vwnd vgrd v10 v10m 10v vcomponentwind meridionalwind",
        names_with_unit="v",
    ),
    Quantity("divergence", RATES, names="divergenceofwind"),
    Quantity("vorticity", RATES, names="atmosphererelativevorticity"),
    Quantity(
        "relative humidity",
        ("%",),
        (0, 110),  # sensors read a little high in fog
        Kind.AMOUNT,
        names="relativehumidity relhum relh rhum rh2m relativefeuchte relativeluftfeuchte humiditerelative "
        "humedadrelativa umiditarelativa umidaderelativa relatievevochtigheid",
        names_with_unit="rh hr rf u humidity feuchte luftfeuchte luftfeuchtigkeit humidite humedad umidita umidade",
    ),
    Quantity(
        "precipitation",
        WATER_DEPTHS,
        (0, 30_000),  # a year's
        Kind.AMOUNT,
        names="precipitation precipitations precip prcp pcp rain rainfall lwethicknessprecipitation "
        "thicknessrainfall precipitationwaterequivalent niederschlag niederschlagshohe niederschlagshoehe "
        "niederschlagsmenge regen pluie precipitacion precipitacio lluvia precipitazione precipitazioni pioggia "
        "precipitacao chuva neerslag nederbord nedbor opad srazky p01i:in p24i:in p01m:mm rre150z0",
        names_with_unit="rr rrr tp pr ppt prec",
    ),
    Quantity(
        "precipitation rate",
        ("mm/h",),
        (0, 2500),
        Kind.AMOUNT,
        names="precipitationrate lweprecipitationrate rainrate rainfallrate precipitationintensity",
    ),
    Quantity(
        "precipitable water",
        WATER_DEPTHS,
        (0, 130),
        Kind.AMOUNT,
        names="precipitablewater pwv pwat iwv ipw tcwv atmospheremasscontentwatervapor",
    ),
    Quantity(
        "snow depth",
        ("cm", "m", "mm", "in"),
        (0, 2000),
        Kind.AMOUNT,
        names="snowdepth snowthickness surfacesnowthickness snwd schneehohe schneehoehe hauteurneige espesornieve "
        "altezzaneve sneeuwhoogte",
    ),
    Quantity("snowfall", DEPTHS, (0, 35_000), Kind.AMOUNT, names="snowfall neuschnee", names_with_unit="snow"),
    Quantity(
        "visibility",
        DISTANCES,
        (0, 500_000),
        Kind.AMOUNT,
        names="visibility horizontalvisibility prevailingvisibility visib sicht sichtweite visibilite visibilidad "
        "visibilita visibilidade zicht vsby:mi",
        names_with_unit="vis vv",
    ),
    Quantity(
        "cloud cover",
        ("%",),
        (0, 100),
        Kind.AMOUNT,
        names="cloudcover cloudareafraction cloud tcc bedeckungsgrad bewolkung nebulosite nubosidad nuvolosita",
    ),
    Quantity(
        "cloud base",
        HEIGHTS,
        (0, 25_000),
        Kind.AMOUNT,
        names="cloudbase cloudbasealtitude cloudbaseheight heightbasecloud ceiling wolkenuntergrenze",
    ),
    Quantity(
        "geopotential height",
        GEOPOTENTIAL_HEIGHTS,
        (-1500, 100_000),  # in a deep low, 1000 hPa lies far below the sea
        names="geopotentialheight noncoordinategeopotentialheight geopotential noncoordinategeopotential gph",
        names_with_unit="gh",
    ),
    Quantity(
        "elevation",
        HEIGHTS,
        (-450, 8850),
        names="elevation elev stationelevation stationheight surfacealtitude heightstation stationshohe "
        "stationshoehe heightstationgroundabovesealevel",
    ),
    Quantity(
        "wave height",
        ("m", "ft"),
        (0, 40),
        Kind.AMOUNT,
        names="waveheight significantwaveheight seawavesignificantheight wvht swh wellenhohe",
    ),
    Quantity(
        "sunshine duration",
        kind=Kind.AMOUNT,
        names="sunshine sunshineduration durationsunshine sonnenscheindauer ensoleillement",
    ),
    Quantity(
        "concentration",
        kind=Kind.AMOUNT,
        names="concentration pm10 pm25 pm10concentration pm25concentration no2 so2 o3 ozone",
    ),
    DIRECTION,
    DIFFERENCE,
)
_BY_NAME = {quantity.name: quantity for quantity in QUANTITIES}


def quantity_named(name: str) -> Quantity:
    """Return the row of the table with this name, or `UNKNOWN`."""
    return _BY_NAME.get(name, UNKNOWN)


def change_of(name: str) -> str:
    """Return the name of the quantity that the change of this one is."""
    if name in ("sea-level pressure", "altimeter setting", "station pressure", "pressure"):
        return "pressure tendency"
    return DIFFERENCE.name


def suitable_units(unit: str, name: str) -> list[str]:
    """Return the units to offer for values of the named quantity that are in `unit`, itself among them."""
    quantity = quantity_named(name)
    if not quantity.units or not can_convert(unit, quantity.unit):
        return convertible_units(unit)
    return list(dict.fromkeys([*quantity.units, unit]))
