"""Forager, Hivefront's own algorithm. docs/forager.md gives the reason for each part."""

from hivefront.algorithms.forager.algorithm import FORAGER

__all__ = ["FORAGER"]
