"""Invented surface reports, written in each archive's layout. Values are in tenths, and None is missing."""

from dataclasses import dataclass, replace
from datetime import datetime


@dataclass(frozen=True)
class Record:
    station: str = "72202012839"
    time: datetime = datetime(1962, 8, 21)
    lat: float = 25.82
    lon: float = -80.28
    slp: int | None = 10132
    temperature: int | None = 281
    dewpoint: int | None = -45
    direction: int | None = 90
    speed: int | None = 51
    flagged: tuple = ()  # of slp, temperature, dewpoint and speed


EXAMPLES = [
    replace(
        Record(),
        station=f"7220{n}012839",
        lat=20.5 + 2 * n,
        slp=10132 - n,
        temperature=281 - n,
        flagged=flagged,
    )
    for n, flagged in enumerate([(), (), ("slp",), ("speed",), ()])
]


def _isd_groups(each):
    def group(name, form, missing):
        value = getattr(each, name)
        return f"{missing},9" if value is None else f"{value:{form}},{3 if name in each.flagged else 1}"

    wind = f"{group('direction', '03', 999)},N,{group('speed', '04', 9999)}"
    return (
        wind,
        group("temperature", "+05", "+9999"),
        group("dewpoint", "+05", "+9999"),
        group("slp", "05", 99999),
    )


def isd_fixed(records):
    text = ""
    for each in records:
        wind, *others = (group.replace(",", "") for group in _isd_groups(each))
        place = f"{round(each.lat * 1000):+06}{round(each.lon * 1000):+07}FM-12+0004"
        text += f"0000{each.station}{each.time:%Y%m%d%H%M}4{place}99999V020{wind}99999999999999999{''.join(others)}\n"
    return text


def isd_csv(records):
    rows = [["STATION", "DATE", "LATITUDE", "LONGITUDE", "ELEVATION", "NAME", "WND", "TMP", "DEW", "SLP"]]
    rows += [
        [r.station, r.time.isoformat(), r.lat, r.lon, 4.0, "PLACE, FL US", *_isd_groups(r)] for r in records
    ]
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def ghcnh(records, by_year=False, codes=("5", "7", "343")):
    """`codes` are those of a good value, a bad one and the source."""
    names = {
        "temperature": "temperature",
        "dewpoint": "dew_point_temperature",
        "slp": "sea_level_pressure",
        "direction": "wind_direction",
        "speed": "wind_speed",
    }
    parts = "", "_Measurement_Code", "_Quality_Code", "_Report_Type", "_Source_Code", "_Source_Station_ID"
    when = "DATE" if by_year else "Year|Month|Day|Hour|Minute"
    text = f"Station_ID|Station_name|{when}|Latitude|Longitude|Elevation|"
    text += "|".join(name + part for name in names.values() for part in parts) + "\n"
    for each in records:
        time = each.time.isoformat() if by_year else f"{each.time:%Y|%m|%d|%H|%M}"
        text += f"USW{each.station[:8]}|PLACE|{time}|{each.lat}|{each.lon}|4.0"
        for name in names:
            value = getattr(each, name)
            value = value if name == "direction" or value is None else value / 10
            text += (
                "||||||" if value is None else f"|{value}||{codes[name in each.flagged]}|FM12|{codes[2]}|1"
            )
        text += "\n"
    return text


def _marine_flags(each):
    order = "report speed - - - slp temperature - dewpoint - - - - -"
    return "".join("7" if name in each.flagged else "A" if name == "-" else "1" for name in order.split())


def _blank(value):
    return "" if value is None else str(value)


def imma(records):
    text = ""
    for r in records:
        time = (
            f"{r.time.year}{r.time.month:2}{r.time.day:2}{round(100 * r.time.hour + r.time.minute / 0.6):4}"
        )
        core = f"{time}{round(r.lat * 100):5}{round(r.lon % 360 * 100):6} 1100     1{r.station[:9]:9}US"
        core += f"0{_blank(r.direction):>3}4{_blank(r.speed):>3}{'':6}{_blank(r.slp):>5}{'':5}"
        core += f"{_blank(r.temperature):>4}{'':6}{_blank(r.dewpoint):>4}"
        text += f"{core:108} 165 23456927 69 5 0{'':20}111111{_marine_flags(r)}{'':5}\n"
    return text


def marine_csv(records):
    heading = (
        "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME,IMMA_VER,WIND_DIR,WIND_SPEED,SEA_LVL_PRES,AIR_TEMP,"
    )
    rows = [(heading + "DEW_PT_TEMP,DUP_STATUS,NCDC_QC_FLAGS").split(",")]
    for r in records:
        weather = map(_blank, (r.direction, r.speed, r.slp, r.temperature, r.dewpoint))
        rows.append(
            [r.station[:9], r.time.isoformat(), r.lat, r.lon, "", "", 1, *weather, 0, _marine_flags(r)]
        )
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows)


WRITERS = {
    "isd-fixed": isd_fixed,
    "isd-csv": isd_csv,
    "ghcnh": ghcnh,
    "ghcnh-by-year": lambda records: ghcnh(records, by_year=True),
    "imma": imma,
    "marine-csv": marine_csv,
}
