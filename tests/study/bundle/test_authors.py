"""Who the authors of a study are."""

import subprocess

from mini_eg.study.bundle import authors


def test_the_surroundings_of_a_study_name_its_authors(tmp_path):
    (study := tmp_path / "study").mkdir()
    (tmp_path / "pyproject.toml").write_text('project.authors = [{name = "Ana Silva"}]')
    (study / "CITATION.cff").write_text(
        "{authors: [{given-names: Bo, family-names: Berg}], references: [{authors: [{name: Other}]}]}"
    )
    message = "Start\n\nCo-authored-by: Maria Rossi <m@example.org>"
    for words in (
        ["init"],
        ["config", "user.name", "Jo Dunn"],
        ["config", "user.email", "j@example.org"],
        ["commit", "--allow-empty", "--no-gpg-sign", "--author=Wei Zhou <w@example.org>", "-m", message],
    ):
        subprocess.run(["git", *words], cwd=tmp_path, check=True, capture_output=True)
    assert authors.of_folder(study) == {"Ana Silva", "Bo Berg", "Jo Dunn", "Maria Rossi", "Wei Zhou"}
