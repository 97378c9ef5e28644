"""Showing text and figures the same way on every page."""

import re
from collections.abc import Iterable

import plotly.graph_objects as go
import streamlit as st

from solver import Instance

_FLAGS = re.compile(r" \(--[^)]*\)")
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, icons and emoji after escapes are gone, so a word joiner splits them.
_STILL_ACTIVE = re.compile(r"(:(?=\S)|@|(?<=www)(?=\\\.))", re.IGNORECASE)


def plain(text: object) -> str:
    """Escape a user's text for anything that Streamlit reads as Markdown."""
    escaped = _PUNCTUATION.sub(r"\\\1", str(text))
    return _STILL_ACTIVE.sub("\\1\u2060", escaped).replace("\n", "  \n")


def show_error(message: object) -> None:
    st.error(plain(message), icon=":material/error:")


def notes_list(notes: Iterable[str]) -> None:
    """What was assumed, without the command line's flags."""
    lines = [f"- {plain(_FLAGS.sub('', note))}" for note in notes]
    st.caption("\n".join(lines))


def show_chart(figure: go.Figure, key: str, alt: str) -> None:
    config = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d"]}
    st.plotly_chart(figure, key=key, alt=alt, config=config)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def instance_title(instance: Instance) -> str:
    return f"{plain(instance.name)}, {counted(len(instance.customers), 'customer')}"
