"""Tables and sentences on the terminal. Text from users' files is never read as markup."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from analysis_lib.replay.displays import Table


def plain_console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def show(console: Console, items: Iterable[Table | str]) -> None:
    after_table = False
    for item in items:
        if after_table or isinstance(item, Table):
            console.print()
        after_table = isinstance(item, Table)
        if isinstance(item, str):
            console.print(Text(item))
            continue
        console.print(Text(item.title, style="bold"))
        console.print(_rich_table(item))
        if item.note:
            console.print(Text(item.note, style="dim"))


def _rich_table(table: Table) -> RichTable:
    drawn = RichTable(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=len(table.columns) > 5
    )
    for position, column in enumerate(table.columns):
        drawn.add_column(
            Text(column), justify="left" if position < table.text_columns else "right", overflow="fold"
        )
    for row in table.rows:
        drawn.add_row(*map(Text, row), style="bold" if row[0] == "Total" else None)
    return drawn
