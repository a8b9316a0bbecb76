"""The table that `Chains.summary` returns, which prints as text or shows in a notebook."""

import math
from dataclasses import dataclass
from html import escape
from typing import Any

from mclib.estimation.result import explain, plus_minus

QUANTILES = {"5%": 0.05, "50%": 0.5, "95%": 0.95}


@dataclass(frozen=True, repr=False)
class Table:
    """A row for each coordinate. ``table["x[0]"]["sd"]`` gives one entry, unrounded."""

    rows: dict[str, dict[str, Any]]
    warnings: tuple[str, ...]

    def __getitem__(self, name: str) -> dict[str, Any]:
        return self.rows[name]

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
            for name, *rest in cells
        ]
        return "\n".join([*lines, explain(self.warnings).lstrip()]).rstrip()

    def _repr_html_(self) -> str:
        header, *body = ([escape(cell) for cell in row] for row in self._cells())
        head = "".join(f"<th>{cell}</th>" for cell in header)
        rows = "".join(
            f"<tr><th>{name}</th>{''.join(f'<td>{cell}</td>' for cell in rest)}</tr>"
            for name, *rest in body
        )
        notes = "".join(f"<p><b>Unreliable.</b> {escape(text)}</p>" for text in self.warnings)
        return (
            '<table style="text-align: right; white-space: nowrap; table-layout: auto">'
            f"<thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>{notes}"
        )

    def _cells(self) -> list[list[str]]:
        cells = [["", "mean", "sd", *QUANTILES, "bulk ESS", "tail ESS", "R-hat"]]
        for name, row in self.rows.items():
            mean = plus_minus(row["mean"].value, row["mean"].stderr)
            spread = [_rounded(row[column], row["sd"]) for column in ("sd", *QUANTILES)]
            sizes = [f"{row[column]:,.0f}" for column in ("bulk ESS", "tail ESS")]
            cells.append([name, mean, *spread, *sizes, f"{row['R-hat']:.3f}"])
        return cells


def _rounded(value: float, sd: float) -> str:
    """Write `value` as far as the third digit of `sd`."""
    if sd == 0:
        return f"{value:g}"
    place = math.floor(math.log10(sd)) - 2
    if place >= -6 and max(abs(value), sd) < 1e7:
        return f"{value:z.{max(-place, 0)}f}"
    return f"{value:.{max(math.floor(math.log10(abs(value) or sd)) - place, 0)}e}"
