"""What a pair must know of a larger set in which it is one mesh."""

from typing import NamedTuple

from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real

__all__ = ["Role"]


class Role(NamedTuple):
    """The set passes it under the key ``role``, which no spec can give."""

    names: tuple[str, str] | None = None
    mates: tuple[Real, Real] = (1, 1)  # how many such meshes each wheel is in
    meshes: tuple[Real, Real] = (1, 1)  # how many in all; they heat it
    load_sharing: Real = 1.0  # K_γ, unless it is typed
    larger_first: bool | None = None  # set for changed copies of a pair, so that their wheels keep their names

    @classmethod
    def of(cls, keys: Keys) -> "Role":
        role: Role = keys.get("role", _ALONE)
        return role


_ALONE = Role()
