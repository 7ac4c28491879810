"""What a drawing asks of a wheel's material: its treatment, its hardness and the depth of its case."""

from gearwright.gears.materials import Material
from gearwright.model.sheets import DEFAULT, Datasheet, Entry, Phrase

__all__ = ["add_heat_treatment"]

# By the class of material: the treatment, and whether it hardens only a case.
_TREATMENTS = {
    "tempered_carbon_steel": ("quench and temper", False),
    "tempered_alloy_steel": ("quench and temper", False),
    "bearing_steel": ("harden through and temper", False),
    "case_hardened": ("carburise, harden and temper", True),
    "induction_hardened": ("induction harden flanks and roots", True),
    "nitrided": ("quench, temper and nitride", True),
    "nitrided_tempered": ("quench, temper and nitride", True),
    "nitrocarburized": ("nitrocarburise", True),
}
# In HV: the band of hardness that is asked of tempered steel, and the least band of a hardened one.
_TEMPERED_BAND, _LEAST_BAND = 80, 50
# The modules for which the rule for a carburised case is meant.
_MODULES = 2, 10


def _hardness(material: Material) -> str:
    """Return the range of hardness. It begins at the one that was rated, since the strength rests on that."""
    assert material.data.hardness
    least, scale, mark = material.hardness, material.data.scale, (DEFAULT if not material.own_hardness else "")
    if material.name not in _TREATMENTS:
        return f"at least {least:g}{mark} {scale}"
    most = least + _TEMPERED_BAND if material.data.group == "V" else max(material.data.hardness[1], least + _LEAST_BAND)
    return f"{least:g}{mark} to {most:g}{DEFAULT} {scale}"


def _carburised_depth(sheet: Datasheet, module: float, tip_thickness: float) -> Entry:
    # A fine tooth gets a deeper case for its size, but never more than a quarter of a module.
    least, most = max(0.15 * module, min(0.3, 0.2 * module)), max(0.2 * module, min(0.4, 0.25 * module))
    if not _MODULES[0] <= module <= _MODULES[1]:
        sheet.notes.append("The case depth is from a rule for modules 2 to 10: agree on it with the hardener.")
    if most > tip_thickness / 3:
        sheet.notes.append(
            "The case may be deeper than a third of the tips' thickness: keep them from hardening through."
        )
    depths = Phrase(f"{{}} to {{}}{DEFAULT}", [round(least, 2), round(most, 2)])
    return Entry("Case depth to 550 HV, when finished", "CHD", depths)


def add_heat_treatment(sheet: Datasheet, material: Material, tooth: tuple[float, float] | None = None) -> None:
    """Enter a wheel's material. ``tooth`` is the module and the tip's thickness, for teeth that have them."""
    sheet.material = material.on_drawing
    if not material.data.hardness:
        return
    treatment, has_case = _TREATMENTS.get(material.name, ("none", False))
    rows = sheet.table["Heat treatment"] = [
        Entry("Treatment", "", treatment),
        Entry("Hardness of the surface" if has_case else "Hardness", "", _hardness(material)),
    ]
    if material.name == "case_hardened" and tooth:
        rows.append(_carburised_depth(sheet, *tooth))
    elif has_case:
        rows.append(Entry("Case depth", "", "to be agreed with the hardener"))
