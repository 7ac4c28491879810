"""A Wolfrom set is a set with stepped planets that has a ring in each plane. Only its keys are its own."""

from dataclasses import replace

from gearwright.families import stepped

__all__ = ["FAMILY"]

FAMILY = replace(stepped.FAMILY, analysis=f".stepped.{stepped.FAMILY.analysis}")
