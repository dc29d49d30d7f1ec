"""The form that saves the experiment on screen as a lesson."""

import streamlit as st

from ..export.lesson import MOST_EVIDENCE, is_link, lessons_file, options_fault, typed_options
from ..text import stem


def save_as_lesson(link: str) -> None:
    """Show the form, folded away. An empty field gets a placeholder, to replace in the file."""
    with st.expander("Save as a lesson"):
        title = st.text_input("Title").strip() or "My lesson"
        question = st.text_area("Question", height="content").strip()
        written = st.text_area("Options, one on each line", height="content")
        options = list(typed_options(written)) or ["Yes", "No"]
        answer = st.selectbox(  # with a key, the menu stays open when its options change
            "The right one", options, index=None, placeholder="None is right", key="right option"
        )
        about = "Markdown, with mathematics between dollar signs."
        explanation = st.text_area("Explanation", height="content", help=about).strip()
        about = "The explanation shows the figure of each link in turn. Put a caption before each."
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
            "explanation": explanation or "Explain the answer here.",
            "evidence": evidence,
        }
        name = f"{stem(title.lower()) or 'lesson'}.toml"
        if fault := options_fault(options) or _evidence_fault(evidence):
            # The button stays enabled, because a press also sends text that was just typed.
            st.button("Lesson file")
            st.warning(fault)
        else:
            st.download_button("Lesson file", lessons_file([lesson]), name, on_click="ignore")
            st.caption(f"Start the app with `--lessons {name}`.")


def _evidence(text: str) -> list[dict[str, str]]:
    """Read lines that end in a link. The words before each link are its caption."""
    lines = [words for line in text.splitlines() if (words := line.split())]
    return [
        {"caption": " ".join(caption).rstrip(":") or f"Figure {number}", "link": link}
        for number, (*caption, link) in enumerate(lines, 1)
    ]


def _evidence_fault(evidence: list[dict[str, str]]) -> str:
    if len(evidence) > MOST_EVIDENCE or not all(is_link(item["link"]) for item in evidence):
        return f"Give up to {MOST_EVIDENCE} lines of evidence, each ending in a link."
    return ""
