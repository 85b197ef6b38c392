"""The report as notebooks show it."""

import html
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Report:
    """A self-contained web page, which a notebook shows when it is a cell's last expression."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        return (
            '<iframe title="spark-smop report" sandbox="allow-scripts" '
            f'style="width:100%;height:900px;border:0" srcdoc="{html.escape(self.html)}"></iframe>'
        )
