"""What any wheel's drawing says of its bore, holes, rim and material."""

import math

from gearwright.families.shared.body import Body
from gearwright.families.shared.materials import stocks
from gearwright.model.results import Keys
from gearwright.model.sheets import Datasheet
from gearwright.standards.din6885 import depth_tolerance

__all__ = ["with_body"]


def _material(keys: Keys, index: int) -> str:
    stock = stocks(keys)[index]
    words = [stock.typed["name"], *([stock.name] if stock.name != stock.typed["name"] else [])]
    # The strength was found at this hardness, so the part needs it.
    hardness = [f"at least {stock.hardness:g} {stock.data.scale}"] if stock.data.hardness else []
    return ", ".join([*words, *hardness]).replace("_", " ")


def with_body(sheet: Datasheet, body: Body, keys: Keys) -> Datasheet:
    bore = body.bore
    sheet.sizes |= {name: float(size) for name, size in (("bore", bore.diameter), ("rim", body.rim)) if size}
    if bore.keyway:
        deeper = f" +{depth_tolerance(float(bore.diameter)):g}" * bore.standard
        sheet.across_bore = float(bore.diameter + bore.keyway[1]), deeper
        sheet.keyway_width = float(bore.keyway[0]), " JS9" * bore.standard
        sheet.notes += ["Keyway sizes from the table of DIN 6885-1."] * bore.standard
    elif bore.flat is not None:
        sheet.across_bore = float(bore.flat), ""
    for holes in body.patterns:
        circle, size = float(2 * holes.circle_radius), float(2 * holes.radius)
        sheet.hole_circles.append((circle, size))
        turn = math.degrees(holes.phase)
        first = f"{turn:.4f}° anticlockwise of tooth Z" if turn else "in line with tooth Z"
        sheet.notes.append(f"{holes.count} {holes.name} Ø{size:.3f}, evenly on Ø{circle:.3f}; the first {first}.")
    if keys.get("material") is not None:
        sheet.material = _material(keys, body.wheel - 1)
    return sheet
