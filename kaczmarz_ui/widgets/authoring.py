"""Write a lesson round the experiment on screen."""

import streamlit as st

from ..export.lesson import MOST_OPTIONS, lessons_file
from ..text import stem


def save_as_lesson(link: str) -> None:
    """Show the form, folded away. What is left empty gets words to replace in the file."""
    with st.expander("Save as a lesson"):
        title = st.text_input("Title").strip() or "My lesson"
        question = st.text_area("Question", height="content").strip()
        written = st.text_area("Options, one on each line", height="content")
        options = list(dict.fromkeys(filter(None, map(str.strip, written.splitlines()))))
        options = options or ["Yes", "No"]
        answer = st.selectbox("The right one", options, index=None, placeholder="None is right")
        about = "Markdown, with mathematics between dollar signs."
        explanation = st.text_area("Explanation", height="content", help=about).strip()
        lesson = {
            "title": title,
            "link": link,
            "question": question or "What will happen?",
            "options": options,
            "answer": answer,
            "explanation": explanation or "Say here why it does.",
        }
        name, fits = f"{stem(title.lower()) or 'lesson'}.toml", 2 <= len(options) <= MOST_OPTIONS
        st.download_button(
            "Lesson file", lessons_file([lesson]), name, on_click="ignore", disabled=not fits
        )
        using = f"Start the app with `--lessons {name}`."
        st.caption(using if fits else f"Give from 2 to {MOST_OPTIONS} different options.")
