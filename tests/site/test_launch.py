"""Where the Binder buttons point."""

from types import SimpleNamespace

import pytest
from sphinx.errors import ConfigError

from coursebook import controls, launch
from support import run

GITHUB = "https://mybinder.org/v2/gh/owner/course/HEAD"


@pytest.mark.parametrize(
    ("remote", "binder"),
    [
        ("https://github.com/owner/course", GITHUB),
        ("git@github.com:owner/course.git", GITHUB),
        ("ssh://git@github.com:22/owner/course.git", GITHUB),
        ("https://user:token@github.com/owner/course.git/", GITHUB),
        ("https://gitlab.com/a/b/c.git", "https://mybinder.org/v2/gl/a%2Fb%2Fc/HEAD"),
        (
            "https://example.org/a/b",
            "https://mybinder.org/v2/git/https%3A%2F%2Fexample.org%2Fa%2Fb/HEAD",
        ),
        ("/srv/course.git", ""),
        ("file:///srv/course", ""),
        ("C:\\course", ""),
        (None, ""),
    ],
)
def test_from_the_git_remote(tmp_path, remote, binder):
    run("git", "init", tmp_path)
    if remote:
        run("git", "remote", "add", "origin", remote, cwd=tmp_path)
    assert launch.binder_url(launch.git_remote(tmp_path), "HEAD") == binder
    (tmp_path / "copy").mkdir()
    assert launch.git_remote(tmp_path / "copy") == ""


def test_a_setting_that_is_no_address_is_refused():
    with pytest.raises(ConfigError, match="https://host/owner/name"):
        launch.binder_url("my course", "HEAD")


def test_no_repository_no_button():
    def buttons(binder):
        settings = SimpleNamespace(binder_url=binder, english_site="", external_site_map={})
        return controls.buttons("growth.ipynb", settings)

    assert "Binder" not in buttons("")
    link = f"{GITHUB}?urlpath=lab%2Ftree%2Flessons%2Fgrowth.ipynb"
    assert link in buttons(GITHUB)
