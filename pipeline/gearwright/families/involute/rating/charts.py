"""A rating's safeties against the torque, and each wheel's life curves."""

import numpy as np

from gearwright.families.involute.rating.rating import Loaded
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Tone
from gearwright.numerics.arrays import Real

__all__ = ["life_chart", "safety_chart"]

_TONES: tuple[Tone, Tone] = ("wheel_1", "wheel_2")
_PLACES = ("Flanks", "Roots")


def safety_chart(loaded: Loaded, rated_torque: Real) -> Chart:
    rated = float(np.nan_to_num(rated_torque))
    most = 2 * max(float(loaded.torque), min(rated, 10 * float(loaded.torque)))
    torques = np.linspace(most / 50, most, 99)
    swept, panels = loaded.rating.at(torques).stresses, []
    for place, title in enumerate(_PLACES):
        layers: list[Layer] = []
        # A steel wheel is far safer than its plastic mate, and may leave the picture.
        weakest = min(
            (float(np.nan_to_num(s)) for own in loaded.stresses if (s := own[place].safety) is not None), default=0
        )
        top = max(2.5, 2 * weakest)
        for index, (own, curve) in enumerate(zip(loaded.stresses, swept, strict=True)):
            if (safety := own[place].safety) is not None and (safeties := curve[place].safety) is not None:
                layers.append(Line(torques + 1j * safeties, _TONES[index], f"wheel {index + 1}"))
                layers.append(Marks(np.array([loaded.torque + 1j * safety]), "accent", "this torque"))
        if layers:
            layers.append(Line(np.array([0, most]) + 1j, "bad", "fails", dashed=True))
            layers.append(Line(rated + 1j * np.array([0, top]), "good", f"rated torque {rated:.4g} N·m", dashed=True))
            panels.append(Panel(title, "torque on wheel 1 (N·m)", "safety", layers, (0j, complex(most, top))))
    return Chart("safety", "safety against torque", panels, "The load factors are calculated anew for each torque.")


def life_chart(loaded: Loaded) -> Chart:
    rating, panels = loaded.rating, []
    own = [float(np.log10(np.maximum(cycles, 1))) for cycles in rating.cycles]
    powers = np.linspace(min(2, *own), max(11, *own), 181)
    # Beside a plastic wheel, the metal's curve would dwarf the one that matters.
    shown = [index for index in rating.wheels if rating.duty.stocks[index].is_plastic] or rating.wheels
    for place, title in enumerate(_PLACES):
        layers: list[Layer] = []
        for index in shown:
            if (limit := loaded.limits(index, 10**powers)[place]) is not None:
                point = np.array([own[index] + 1j * loaded.stresses[index][place].working])
                layers.append(Line(powers + 1j * limit, _TONES[index], f"wheel {index + 1} bears", dashed=bool(index)))
                layers.append(Marks(point, _TONES[index], f"wheel {index + 1} carries"))
        if layers:
            panels.append(Panel(title, "load cycles (powers of ten)", "stress (MPa)", layers))
    return Chart("life", "life curves and working points", panels)
