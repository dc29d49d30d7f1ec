"""Write a lesson round the experiment on screen."""

import streamlit as st

from ..export.lesson import MOST_EVIDENCE, is_link, lessons_file, options_fault, typed_options
from ..text import stem


def save_as_lesson(link: str) -> None:
    """Show the form, folded away. What is left empty gets words to replace in the file."""
    with st.expander("Save as a lesson"):
        title = st.text_input("Title").strip() or "My lesson"
        question = st.text_area("Question", height="content").strip()
        written = st.text_area("Options, one on each line", height="content")
        options = list(typed_options(written)) or ["Yes", "No"]
        answer = st.selectbox(  # with a key, it stays open while new options arrive
            "The right one", options, index=None, placeholder="None is right", key="right option"
        )
        about = "Markdown, with mathematics between dollar signs."
        explanation = st.text_area("Explanation", height="content", help=about).strip()
        about = "The figure moves to these links during the explanation. Put a caption before each."
        example = "Too long a step /?method=rk&omega=1.9"
        links = st.text_area(
            "Evidence, one link on each line", "", "content", help=about, placeholder=example
        )
        evidence = _evidence(links)
        lesson = {
            "title": title,
            "link": link,
            "question": question or "What will happen?",
            "options": options,
            "answer": answer,
            "explanation": explanation or "Say here why it does.",
            "evidence": evidence,
        }
        name = f"{stem(title.lower()) or 'lesson'}.toml"
        if fault := options_fault(options) or _evidence_fault(evidence):
            st.button("Lesson file")  # not disabled: its press may come with what was missing
            st.warning(fault)
        else:
            st.download_button("Lesson file", lessons_file([lesson]), name, on_click="ignore")
            st.caption(f"Start the app with `--lessons {name}`.")


def _evidence(text: str) -> list[dict[str, str]]:
    """Read lines that end in a link. What comes before it is its caption."""
    lines = [words for line in text.splitlines() if (words := line.split())]
    return [
        {"caption": " ".join(caption).rstrip(":") or f"Figure {number}", "link": link}
        for number, (*caption, link) in enumerate(lines, 1)
    ]


def _evidence_fault(evidence: list[dict[str, str]]) -> str:
    if len(evidence) > MOST_EVIDENCE or not all(is_link(item["link"]) for item in evidence):
        return f"Give up to {MOST_EVIDENCE} lines of evidence, each ending in a link."
    return ""
