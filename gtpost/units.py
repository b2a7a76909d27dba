"""Conversion of values with units into the one system used inside gtpost.

Inside: mm, N, MPa, tonne/mm³, °C, hours, rad/s and MPa·√mm.
"""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from gtpost.errors import suggestion

# A closed list in place of pint's own, which reads Hz as rad/s, C as coulomb and mPa as a stress.
# The turn is a dimension here, so that a bare 1/s is refused and not taken 2π wrong.
_DEFINITIONS = """
m = [length] = _ = м = metre = meter
kg = [mass] = _ = кг
s = [time] = _ = с = sec = second = seconds
K = [temperature]; offset: 0 = _ = К = kelvin
rev = [turn] = _ = об = revolution
percent = 0.01
mm = 1e-3 * m = _ = мм = millimetre = millimeter
cm = 1e-2 * m = _ = см
um = 1e-6 * m = _ = мкм = µm = μm
inch = 0.0254 * m = _ = in
ft = 12 * inch = _ = foot
g = 1e-3 * kg = _ = г
tonne = 1e3 * kg = _ = t = т
lb = 0.45359237 * kg = _ = lbm
min = 60 * s = _ = мин = minute = minutes
h = 3600 * s = _ = ч = hr = hour = hours
day = 24 * h = _ = сут = days
year = 365.25 * day = _ = years
N = kg * m / s ** 2 = _ = Н = newton
kN = 1e3 * N = _ = кН
MN = 1e6 * N = _ = МН
kgf = 9.80665 * N = _ = кгс
tf = 1e3 * kgf = _ = тс
lbf = 9.80665 * lb * m / s ** 2
kip = 1e3 * lbf
Pa = N / m ** 2 = _ = Па = pascal
kPa = 1e3 * Pa = _ = кПа
MPa = 1e6 * Pa = _ = МПа = megapascal
GPa = 1e9 * Pa = _ = ГПа
W = N * m / s = _ = Вт
kW = 1e3 * W = _ = кВт
MW = 1e6 * W = _ = МВт
hp = 550 * ft * lbf / s
psi = lbf / inch ** 2
ksi = 1e3 * psi
Msi = 1e6 * psi
degC = K; offset: 273.15 = _ = C = celsius
degF = 5 / 9 * K; offset: 233.15 + 200 / 9 = _ = F = fahrenheit
degR = 5 / 9 * K; offset: 0 = _ = rankine
rad = rev / 6.283185307179586 = _ = рад = radian
rpm = rev / min = _ = RPM
Hz = rev / s = _ = Гц = rps
""".strip().splitlines()

_SPELLINGS = (
    (r"^(?:[°º]\s*[CС]|℃|deg C)$", "degC"),
    (r"^(?:[°º]\s*F|℉|deg F)$", "degF"),
    (r"^r/min$", "rpm"),
    (r"%", "percent"),
    (r"[\s·⋅×*]*(?:√|sqrt)\s*\(?([^\W\d]+)\)?", r"*\1^0.5"),
    (r"\*\*", "^"),
    (r"\^\(1/2\)|\^0,5|½", "^0.5"),
    (r"²", "^2"),
    (r"³", "^3"),
    (r"(?<=[^\W\d])([23])\b", r"^\1"),
    (r"\s*([/^])\s*", r"\1"),
    (r"[\s·⋅×*]+", "*"),
)
_FACTOR = r"[^\W\d]+(?:\^-?\d(?:\.\d+)?)?"
_UNIT = re.compile(rf"{_FACTOR}(?:[*/]{_FACTOR}){{0,5}}")
_VALUE = re.compile(
    r"(?P<digits>[-+]?(?:\d{1,3}(?: \d{3})+|\d[\d_]*|(?=[.,]\d))(?:[.,]\d*)?)"
    r"(?:[eEdD](?P<exponent>[-+]?\d+))?\s*(?P<unit>.*)"
)


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity: its name in messages, its unit inside gtpost, and units to offer."""

    name: str
    unit: str
    usual: tuple[str, ...]
    # A difference of temperatures takes the size of a degree and not its zero.
    is_difference: bool = False


LENGTH = Dimension("length", "mm", ("mm", "m", "in"))
STRESS = Dimension("stress", "MPa", ("MPa", "Pa", "GPa", "psi", "ksi", "kgf/mm^2"))
TEMPERATURE = Dimension("temperature", "degC", ("degC", "K", "degF"))
FORCE = Dimension("force", "N", ("MN", "kN", "N", "lbf", "kgf"))
TIME = Dimension("time", "h", ("h", "min", "s"))
SPEED = Dimension("shaft speed", "rad/s", ("rpm", "Hz", "rad/s"))
DENSITY = Dimension("density", "tonne/mm^3", ("kg/m^3", "g/cm^3", "tonne/mm^3", "lb/in^3"))
INTENSITY = Dimension("stress intensity", "MPa*mm^0.5", ("MPa*m^0.5", "ksi*in^0.5", "kgf/mm^1.5"))
TEMPERATURE_STEP = Dimension("temperature difference", "K", ("K", "degC", "degF"), True)
MOMENT = Dimension("moment", "N*mm", ("kN*m", "N*m", "kgf*m", "lbf*in"))
POWER = Dimension("power", "N*mm/s", ("MW", "kW", "hp"))
PERCENTAGE = Dimension("percentage", "%", ("%",))


@dataclass(frozen=True)
class Conversion:
    """value inside gtpost = scale × value as given + offset."""

    scale: float
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        return self.scale * value + self.offset


@cache
def conversion(unit: str, dimension: Dimension) -> Conversion:
    """The conversion from `unit`. A ValueError says what is wrong with it."""
    offer = f"Use one of: {', '.join(dimension.usual)}."
    spelled = _spelled(unit)
    if spelled == _spelled(dimension.unit):
        return Conversion(1.0)
    if not _UNIT.fullmatch(spelled):
        raise ValueError(f'"{unit}" is not a unit of {dimension.name}. {offer}')
    for name in re.findall(r"[^\W\d]+", spelled):
        if name not in _unit_names():
            same_letters = [known for known in _unit_names() if known.lower() == name.lower()]
            if same_letters:
                offer = f"Letter case matters in units. {suggestion(name, same_letters)}"
            raise ValueError(f'"{unit}" is not a known unit of {dimension.name}. {offer}')

    import pint

    quantity, inside = _registry().Quantity, _spelled(dimension.unit)
    try:
        zero, far = (quantity(value, spelled).m_as(inside) for value in (0.0, 1e6))
    except pint.PintError:
        raise ValueError(f'"{unit}" is not a unit of {dimension.name}. {offer}') from None
    # Rounding keeps 873.15 K at 600 °C, and so inside a table that ends there.
    offset = 0.0 if dimension.is_difference else float(f"{zero:.14g}")
    return Conversion(float(f"{(far - zero) / 1e6:.15g}"), offset)


def is_unit(unit: str, dimension: Dimension) -> bool:
    try:
        conversion(unit, dimension)
    except ValueError:
        return False
    return True


def parse(text: object, dimension: Dimension) -> float:
    """A value such as "7400 rpm" in the units used inside. A ValueError says what is wrong."""
    bare_number = isinstance(text, int | float) and not isinstance(text, bool)
    tidy = " ".join(str(text).replace("−", "-").split())
    match = _VALUE.fullmatch(tidy) if bare_number or isinstance(text, str) else None
    if not match:
        raise ValueError(
            f"{text!r} is not a {dimension.name}. "
            f'Write a number and a unit in quotes, as in "10 {dimension.usual[0]}".'
        )
    if not match["unit"]:
        raise ValueError(
            f"{tidy} has no unit. Write the {dimension.name} with its unit, in quotes "
            f'(as in "{tidy} {dimension.usual[0]}"; others: {", ".join(dimension.usual)}).'
        )
    digits = match["digits"].replace(" ", "").replace("_", "")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits) or re.match(r"[.,]\d", match["unit"]):
        raise ValueError(
            f'the comma or point in "{tidy}" may mark decimals or thousands. '
            "Write the number with a decimal point and no thousands separator."
        )
    number = float(f"{digits.replace(',', '.')}e{match['exponent'] or 0}")
    value: float = conversion(match["unit"], dimension)(number)
    if not math.isfinite(value):
        raise ValueError(f'"{tidy}" is too large a number. Check its exponent.')
    return value


def rpm(speed: float) -> float:
    """A speed in rad/s as revolutions a minute, for messages."""
    return speed * 30.0 / math.pi


def _spelled(unit: str) -> str:
    unit = unit.strip()
    for pattern, replacement in _SPELLINGS:
        unit = re.sub(pattern, replacement, unit)
    return unit


@cache
def _unit_names() -> frozenset[str]:
    parts = [line.split(" = ") for line in _DEFINITIONS]
    return frozenset(name for part in parts for name in (part[0], *part[3:]))


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS)
    return registry
